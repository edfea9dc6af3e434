/* Part of biharm.h. Natural vibration and buckling; see docs/modes.md. */
#ifndef BIHARM_MODES_H
#define BIHARM_MODES_H

enum { BH_MOST_MODES = 100 };

typedef struct bh_modes bh_modes;

/* Collective. Finds the `count` lowest angular frequencies, for a mass per area. The plate need not
 * be held: its rigid motions have frequency 0. The options' tol bounds the values' relative error
 * from the iteration; method, restart, stop, start and monitor are not used. *modes is NULL on
 * failure, unless that is BH_NOT_CONVERGED. */
BH_API bh_status bh_find_vibrations(MPI_Comm comm, const bh_options *options, int count,
                                    double mass, bh_modes **modes, bh_error *error);

/* Collective. The same for a plate of one material: the mass per area is `mass` times the cube root
 * of the rigidity map. If that map is a thickness to the power 3, `mass` is the density. */
BH_API bh_status bh_find_vibrations_by_thickness(MPI_Comm comm, const bh_options *options,
                                                 int count, double mass, bh_modes **modes,
                                                 bh_error *error);

/* Collective. The same for the lowest positive factors by which a compression, a force per length
 * in each direction, buckles the plate. Some entries may be negative. The plate must be held. */
BH_API bh_status bh_find_buckling(MPI_Comm comm, const bh_options *options, int count,
                                  const double compression[3], bh_modes **modes, bh_error *error);

/* Collective. Accepts NULL, and may come after MPI_Finalize(). */
BH_API void bh_destroy_modes(bh_modes *modes);

typedef struct {
    int count;
    const double *values;      /* the frequencies or factors, rising */
    const double *mesh_errors; /* their distances from those of a coarser mesh; NaN without one */
    int converged;
    int iterations; /* on the finest mesh */
} bh_spectrum;

/* Local. Valid until the modes are destroyed. */
BH_API const bh_spectrum *bh_get_spectrum(const bh_modes *modes);

/* Collective. Gives a solver whose solution is the shape of one mode, counted from 0, with a
 * largest nodal magnitude of 1. It is for reading values, by bh_get_solution(), bh_probe() and the
 * like. It belongs to the modes, and is the same solver in every call. */
BH_API bh_status bh_select_mode(bh_modes *modes, int index, bh_solver **shape, bh_error *error);

#endif
