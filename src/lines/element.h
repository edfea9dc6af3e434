/* The element of one kernel build. The build sets BH_DEGREE, and Poisson's kernels define
 * BH_DISCONTINUOUS before all else. */
#ifndef BH_LINES_ELEMENT_H
#define BH_LINES_ELEMENT_H

#ifndef BH_DISCONTINUOUS
#define BH_DISCONTINUOUS 0
#endif

enum {
    K = BH_DEGREE,
    SHARED_NODES = !BH_DISCONTINUOUS,   /* of two neighbouring cells, along a direction */
    CELL_STRIDE = K + 1 - SHARED_NODES, /* from a cell's first node to the next cell's */
    CELLS_BELOW = 1 + SHARED_NODES,     /* that the operator reads; it reads one above */
};

#endif
