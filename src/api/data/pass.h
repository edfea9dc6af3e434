/* A pass takes tiles through the host, on the rank's threads. Meanwhile a device copies the tiles
 * before and after them. No result depends on which thread takes which tile. */
#ifndef BH_API_DATA_PASS_H
#define BH_API_DATA_PASS_H

#include "api/solver.h"

enum { TILE_RESULTS = 2 + FACES };

/* Each box of nodes has at most TILE_VALUES, and may be empty. No two tiles add to one node. */
typedef struct {
    Box read, added;
} Footprint;

typedef struct {
    int64_t index;
    Footprint nodes;
    TileScratch *scratch; /* `nodal` has the values that were read, and takes those to add */
    wide *results;        /* TILE_RESULTS, zero at first */
} Tile;

typedef struct {
    int64_t tiles;
    bool is_thread_safe;
    const Vector *source;
    Vector *target; /* another vector than the source */
    void *job;
    Footprint (*footprint)(const void *job, int64_t index); /* NULL without any vector */
    bh_status (*work)(const void *job, const Tile *tile, bh_error *error);
    /* Unless NULL, gets the tiles' results in order, on the caller's thread. */
    void (*collect)(void *job, int64_t index, const wide *results);
    wide sums[TILE_RESULTS]; /* grow by the results, in that order too */
} Pass;

/* Local. Returns the failure of the first tile that has one. The device is then idle. */
bh_status bh_run_pass(bh_solver *solver, Pass *pass, bh_error *error);

#endif
