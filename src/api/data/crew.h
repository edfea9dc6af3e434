/* What a rank has for work on the host: threads, their scratch, and pinned memory. */
#ifndef BH_API_DATA_CREW_H
#define BH_API_DATA_CREW_H

#include "backend/backend.h"
#include "cpu/pool.h"
#include "fem/tile.h"

typedef struct {
    int threads; /* 1 if the system grants no others, or no memory for them */
    Pool *pool;
    TileScratch *scratch; /* for all threads but the caller's */
    int64_t in_flight;    /* pinned values that bh_add_tile() has handed to the device */
} Crew;

/* Collective. Starts the threads and pins their memory, so that no later call allocates. */
void bh_prepare_crew(bh_solver *solver);

/* Adds at most TILE_VALUES values to a vector without waiting, yet the array is free on return. */
void bh_add_tile(bh_solver *solver, Vector *vector, Box nodes, const double *values);

/* Waits for the device. */
void bh_finish_copies(bh_solver *solver);

#endif
