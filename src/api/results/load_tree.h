/* A tree over the small loads of one cell. From afar a cluster of them counts as one, so a sum
 * over a crowded cell takes logarithmic time. */
#ifndef BH_API_RESULTS_LOAD_TREE_H
#define BH_API_RESULTS_LOAD_TREE_H

#include <stdint.h>

/* One load, or several at their centre of force. */
typedef struct {
    double centre[3], radius; /* z is 0 in 2D, as in an Influence */
    double force;             /* the magnitude */
} Lump;

typedef struct {
    int64_t cell;    /* counted with x fastest */
    int64_t in_cell; /* how many loads that has; set in its first */
    Lump own;
    Lump cluster;  /* the loads that the tree halves at this one */
    double spread; /* how far any of them lies from that */
} SmallLoad;

/* A function of the distance from a point, which is zero from `reach` on. */
typedef struct Influence {
    double point[3];
    double reach;
    double (*per_force)(double distance, const struct Influence *influence);
    const void *context;
} Influence;

/* Reorders the loads. The tree does not depend on their order before. */
void bh_grow_load_tree(SmallLoad *loads, int64_t count);

/* Exact for up to 32 loads, and else within a few per cent. */
double bh_sum_influence(const SmallLoad *loads, int64_t count, const Influence *influence);

#endif
