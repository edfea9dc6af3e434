/* A mesh's size, for before there is a solver to ask. */
#ifndef IO_NODES_H
#define IO_NODES_H

#include "biharm.h"

/* Along a direction of so many cells. Those of Poisson's equation share no nodes. */
static inline double nodes_along(const bh_options *options, double cells) {
    return cells * options->degree + (options->equation == BH_EQUATION_POISSON ? cells : 1);
}

#endif
