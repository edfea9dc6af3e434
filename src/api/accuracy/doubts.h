/* The mesh error of readings on a plate that varies, by its causes. */
#ifndef BH_API_ACCURACY_DOUBTS_H
#define BH_API_ACCURACY_DOUBTS_H

#include "api/results/readings.h"

/* The error is their sum. */
enum {
    FROM_ANYWHERE,
    FROM_WIDTH, /* of the reading's own cell, along x; then along y */
    FROM_SMALL_LOADS = FROM_WIDTH + 2,
    FROM_CLAMPS, /* where a layer hides */
    FROM_SUPPORTS,
    CAUSES
};

typedef struct {
    double cause[CAUSES];
} Doubt;

/* Collective. Fills in a doubt and the mesh error for each reading. */
void bh_find_doubts(bh_solver *solver, int64_t count, bh_reading *readings, Doubt *doubts);

/* Collective. The same, for the mesh errors alone. */
bh_status bh_estimate_where_it_varies(bh_solver *solver, int64_t count, bh_reading *readings,
                                      bh_error *error);

/* Collective. Room for the doubts, or NULL on all ranks. */
Doubt *bh_allocate_doubts(bh_solver *solver, int64_t count, bh_error *error);

#endif
