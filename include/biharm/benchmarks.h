/* Part of biharm.h. Benchmarks. They leave the data, the solution and the reports as they are. */
#ifndef BIHARM_BENCHMARKS_H
#define BIHARM_BENCHMARKS_H

/* On the finest level, with their exchanges, and in the precision of the V-cycle. */
typedef enum {
    BH_KERNEL_OPERATOR, /* y = A x */
    BH_KERNEL_SMOOTHER, /* one step of the solver's smoother, residuals included */
    BH_KERNEL_VCYCLE
} bh_kernel;

/* Collective. After a warm-up, fills seconds[0..samples) with the slowest rank's time for one call,
 * on a uniform load. A sample is the mean of enough calls to last 10 ms. */
BH_API bh_status bh_time_kernel(bh_solver *solver, bh_kernel kernel, int samples, double *seconds,
                                bh_error *error);

/* Collective. The same for one exchange of the finest level's halo in double precision, by the
 * solver's transport: packing, the messages to and from all neighbours, and unpacking, with no work
 * beside it. *bytes gets the most that a rank sends. If no rank has a neighbour, all are 0. */
BH_API bh_status bh_time_exchange(bh_solver *solver, int samples, double *seconds, int64_t *bytes,
                                  bh_error *error);

/* Local. One call's flops on all ranks together, and the least bytes that it must move. */
BH_API bh_status bh_count_work(const bh_solver *solver, bh_kernel kernel, double *flops,
                               double *bytes, bh_error *error);

/* Of all the solver's ranks and threads at once, in its instruction set, but for the third. */
typedef enum {
    BH_PEAK_SINGLE_FLOPS, /* multiply-adds in registers, which count as two */
    BH_PEAK_DOUBLE_FLOPS,
    BH_PEAK_CORE_FLOPS, /* single, on one core alone in its widest instruction set, or on one GPU */
    BH_PEAK_BANDWIDTH   /* bytes of a = b + s c; allocates 480 MB or more for the while */
} bh_peak;

/* Collective. Measures the best of several tries, within about half a second. */
BH_API bh_status bh_measure_peak(bh_solver *solver, bh_peak peak, double *per_second,
                                 bh_error *error);

#endif
