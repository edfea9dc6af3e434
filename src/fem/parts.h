/* The connected parts of a plate that varies. The sides of its openings cut the box into blocks,
 * each of which is all plate or all opening. Every rank knows all of them, for all levels. */
#ifndef BH_FEM_PARTS_H
#define BH_FEM_PARTS_H

#include "fem/form.h"

enum { NO_PART = -1 };

typedef struct {
    int part;
    int period[2]; /* of the image that joins the rest of its part, along a periodic direction */
} PartBlock;

/* Of a weight on a part, in coordinates that run from 0 to 1 across the part's box. */
typedef struct {
    double total; /* in the user's units */
    double centre[2], covariance[2][2];
} Moments;

typedef struct {
    /* Around the part. An end that it does not reach is free, and so is a periodic one, unless the
     * part goes all the way round. */
    Mesh box;
    double place[2];        /* a point on it, for messages */
    int loop[2];            /* the periods of a way round it, if there is one */
    bool has_two_loops;     /* which are not parallel */
    Moments area, bed;      /* of the weights 1 and alpha */
    double rigidity;        /* the geometric mean */
    double series_rigidity; /* the harmonic mean, which its softest cells decide */
} Part;

typedef struct Parts {
    int count;
    Part *part;
    int64_t blocks[2];
    double *line[2];  /* blocks + 1 coordinates, each that of a line of the finest mesh */
    double slack[2];  /* a point this near to a line is on it */
    PartBlock *block; /* x runs fastest */
} Parts;

static inline PartBlock *part_block(const Parts *parts, int64_t x, int64_t y) {
    return parts->block + y * parts->blocks[0] + x;
}

/* A block of plate that a cell or its original overlaps, on any level; NULL if there is none. */
const PartBlock *bh_block_of_cell(const Parts *parts, const Mesh *mesh, int64_t x, int64_t y);

/* A point on the plate or on an opening's edge. */
typedef struct {
    int part;         /* NO_PART in an opening */
    double at[2];     /* the point, or its image or nearest neighbour on the plate */
    double inside[2]; /* just inside its block, so that it tells the cell on any level */
    double in_box[2]; /* the image of `at` in the part's box */
} Spot;

Spot bh_find_spot(const Parts *parts, const Mesh *mesh, const double point[2]);

/* Numbers the parts, in blocks that come as NO_PART or 0, and returns their count. `stack` has
 * room for an entry per block. */
int bh_label_blocks(Parts *parts, const Mesh *mesh, int64_t *stack);

/* Fills in each part's geometry, once the blocks are labelled. */
void bh_outline_parts(Parts *parts, const Mesh *mesh);

/* Finds a vertex at which two blocks of plate meet between two openings. */
bool bh_find_pinch(const Parts *parts, const Mesh *mesh, double place[2]);

#endif
