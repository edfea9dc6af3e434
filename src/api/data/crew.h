/* What a rank has for work on the host: threads, their scratch, and pinned memory. Each is made on
 * its first use. */
#ifndef BH_API_DATA_CREW_H
#define BH_API_DATA_CREW_H

#include "backend/backend.h"
#include "cpu/pool.h"
#include "fem/tile.h"

typedef struct {
    int threads; /* 0 until they are counted */
    Pool *pool;
    TileScratch *scratch; /* for all threads but the caller's */
    int64_t in_flight;    /* pinned values that bh_add_tile() has handed to the device */
} Crew;

/* Collective. Until its first call, all work stays on the caller's thread. */
void bh_count_threads(bh_solver *solver);

/* Returns how many threads are ready: 1 if the system grants no others, or no memory for them. */
int bh_start_threads(bh_solver *solver);

/* Starts them and pins their memory now, so that no later call allocates. */
void bh_prepare_crew(bh_solver *solver);

/* Adds at most TILE_VALUES values to a vector without waiting, yet the array is free on return. */
void bh_add_tile(bh_solver *solver, Vector *vector, Box nodes, const double *values);

/* Waits for the device. */
void bh_finish_copies(bh_solver *solver);

#endif
