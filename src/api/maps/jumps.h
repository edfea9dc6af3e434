/* Looks along straight lines for the places where a coefficient's function jumps or peaks. */
#ifndef BH_API_MAPS_JUMPS_H
#define BH_API_MAPS_JUMPS_H

#include "api/solver.h"

enum { MOST_JUMPS = 4000, FINE_STEPS = 10000 };

typedef struct {
    bool is_found;
    double point[2];
} Sighting;

typedef struct {
    const bh_options *options; /* for the box and the openings */
    bh_function function;
    double
        contrast; /* a peak is that many times as high as both ends of its cell, or a dip as low */
    double straight[2][MOST_JUMPS]; /* per direction, where it jumps on a line across it */
    int count[2];
    Sighting stray_jump, narrow_peak;
    double x[FINE_STEPS + 1], values[FINE_STEPS + 1];
} JumpSearch;

/* Each walks along `axis` at the other coordinate `across`. There are at most FINE_STEPS. */
void bh_look_for_jumps(JumpSearch *search, int axis, double across, int steps);
void bh_look_for_peaks(JumpSearch *search, int axis, double across, int steps,
                       const bh_lines *lines);

#endif
