/* The readings that a refinement is for, and how far each is from its accuracy. */
#ifndef BH_API_ACCURACY_TARGETS_H
#define BH_API_ACCURACY_TARGETS_H

#include "api/accuracy/doubts.h"
#include "api/accuracy/singular.h"

typedef struct {
    double accuracy;
    int64_t count;
    bh_reading *readings;
    bool follow_extreme; /* the one reading moves to the largest deflection */
    Doubt *doubts;
    Singularity *singular;
    double first_moment; /* the largest on the first mesh; NaN before that */
    double scale[2];     /* of deflections, and of moments */
    int64_t worst;       /* of those that are not singular; -1 if all are */
    double reached;      /* its relative error */
} Targets;

/* Collective. Takes the readings of a solution, and fills in all the rest. */
bh_status bh_assess_targets(bh_solver *solver, Targets *targets, bh_error *error);

void bh_free_targets(Targets *targets);

static inline double allowed_error(const Targets *targets, int64_t n) {
    return targets->accuracy * targets->scale[targets->readings[n].quantity != BH_DEFLECTION];
}

/* If the reading misses its accuracy, at least one cause does that. */
static inline bool exceeds_share(const Targets *targets, int64_t n, double error) {
    double allowed = allowed_error(targets, n), total = targets->readings[n].mesh_error;
    return targets->singular[n] == REGULAR && total > allowed && error > allowed / CAUSES;
}

#endif
