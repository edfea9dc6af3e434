/* A quantity that users read, as a sum of derivatives of the solution. */
#ifndef BH_API_RESULTS_QUANTITIES_H
#define BH_API_RESULTS_QUANTITIES_H

#include "api/solver.h"

enum { QUANTITIES = BH_SHEAR_Y + 1 };

static inline bool is_shear(bh_quantity name) {
    return name == BH_SHEAR_X || name == BH_SHEAR_Y;
}

/* On a plate that varies a factor is per cell: times its relative rigidity, or a slope of that. */
typedef enum { TIMES_ONE, TIMES_RIGIDITY, TIMES_SLOPE_X, TIMES_SLOPE_Y } Coefficient;

typedef struct {
    double factor;
    int derivative[3];
    Coefficient coefficient;
} QuantityTerm;

typedef struct {
    int terms;
    QuantityTerm term[3];
} Quantity;

bh_status bh_quantity_of(const bh_solver *solver, bh_quantity name, Quantity *quantity,
                         bh_error *error);

/* One derivative, as the caller gave it. */
bh_status bh_derivative_of(const Mesh *mesh, const int derivative[3], Quantity *quantity,
                           bh_error *error);

/* Curvatures come from the bending alone, which a large motion would round away. */
static inline const Vector *source_of(const bh_solver *solver, const Quantity *quantity) {
    const int *derivative = quantity->term[0].derivative;
    return derivative[0] + derivative[1] + derivative[2] < 2 ? &solver->system->x : solver->bending;
}

/* Whether the quantity can jump from cell to cell along a direction. */
static inline bool jumps_along(const Quantity *quantity, int axis) {
    for (int n = 0; n < quantity->terms; n++)
        if (quantity->term[n].derivative[axis] > 0) return true;
    return false;
}

#endif
