/* Part of biharm.h. Coefficients that vary over a 2D plate; see docs/varying.md. */
#ifndef BIHARM_MAPS_H
#define BIHARM_MAPS_H

/* A function or a grid, of which each cell takes one value. */
struct bh_map {
    size_t struct_size; /* sizeof(bh_map) */
    bh_function function;
    const bh_raster *raster;
};

#endif
