/* The 1D matrix that takes evenly spaced values to their integrals against the basis functions. */
#ifndef BH_API_SHAPES_BAND_H
#define BH_API_SHAPES_BAND_H

#include "api/shapes/lagrange.h"

/* Value i is constant from start + i * step to the next such point; or if `linear`, it is the
 * height of a hat at that point. */
typedef struct {
    Ruler ruler;
    wide start, step;
    bool linear;
    int64_t count;
    Range used; /* the values that reach into the box */
} Profile;

/* The values that reach into an interval. */
Range bh_profile_values(const Profile *profile, Interval interval);

/* Where the used values are not zero. */
Interval bh_profile_support(const Profile *profile);

/* A band has at most this many values and nodes, and two entries for each. */
enum { BAND_WIDTH = 4096 };

/* A part of the matrix. Cell by cell, it has an entry for each value that reaches into the cell. */
typedef struct {
    int stride, shared; /* of the cells' nodes, as in base/mesh.h; the caller sets them */
    Range cells, values;
    struct {
        int16_t first, count; /* from values.lo */
    } of_cell[BAND_WIDTH / MIN_DEGREE];
    double (*entries)[MAX_NODES]; /* the caller's memory */
} Band;

/* Leaves out the cells that these values do not reach, and returns whether any remain. */
bool bh_band_fill(Band *band, const Lagrange *basis, const Profile *profile, Range cells,
                  Range values, wide factor);

/* From in[outer][value][inner] to out[outer][node][inner]. */
void bh_band_apply(const Band *band, int64_t outer, int64_t inner, const double *in, double *out);

#endif
