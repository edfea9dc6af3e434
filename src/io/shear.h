/* The names of a plate's shear forces, in the order of bh_quantity from BH_SHEAR_X on. */
#ifndef IO_SHEAR_H
#define IO_SHEAR_H

#include "biharm.h"

#include <math.h>
#include <stdbool.h>

enum { SHEARS = 2 };

static const char *const shear_names[SHEARS] = {"x", "y"};
static const char *const shear_paths[SHEARS] = {"/solution/shear_x", "/solution/shear_y"};

/* They come with the moments, if the cells have third derivatives. */
static inline bool has_shear(const bh_options *options) {
    return !isnan(options->poisson_ratio) && options->degree > 2;
}

#endif
