/* Times work that all ranks do at once. */
#ifndef BH_API_STOPWATCH_H
#define BH_API_STOPWATCH_H

#include "api/solver.h"

typedef struct {
    const char *name; /* for profilers */
    void (*run)(bh_solver *solver, void *job, int64_t units);
    void *job;
    double least_seconds; /* a sample holds enough units of work to last this long */
} Workload;

/* Local. Checks a caller's arguments for the next function. */
bh_status bh_check_samples(int samples, const double *seconds, bh_error *error);

/* Collective. After a warm-up, fills seconds[0..samples) with the slowest rank's time per unit. */
bh_status bh_sample_seconds(bh_solver *solver, const Workload *work, int samples, double *seconds,
                            bh_error *error);

#endif
