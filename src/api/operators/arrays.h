/* A caller's array on its way into the finest system's work vectors, and out again. The array may
 * have any magnitude, but norms and the cycle need a moderate one. So a work vector stands for its
 * values times a unit. All functions are collective. */
#ifndef BH_API_OPERATORS_ARRAYS_H
#define BH_API_OPERATORS_ARRAYS_H

#include "api/solver.h"

typedef struct {
    wide unit;
    double norm; /* of the work vector itself: 0, about 1e-30 to 1e30, or not finite */
} Magnitude;

/* Begins a call. Fails on all ranks if one that has nodes lacks an array. */
bh_status bh_check_arrays(bh_solver *solver, const double *one, const double *other,
                          bh_error *error);

/* Local. Supports are constraints or springs that the system's matrix leaves out. */
bh_status bh_refuse_supports(const bh_solver *solver, bh_error *error);

/* Puts the array's unknowns in p. All else in p is then zero, and so is q. */
bh_status bh_take_array(bh_solver *solver, const double *values, Magnitude *magnitude,
                        bh_error *error);

/* Multiplies a work vector by its unit, unless that would overflow. */
bh_status bh_restore_magnitude(bh_solver *solver, Magnitude magnitude, Vector *vector,
                               bh_error *error);

/* Ends a call: copies q times the unit to the array. q is zero but at the unknowns. */
bh_status bh_give_array(bh_solver *solver, wide unit, double *values, bh_error *error);

#endif
