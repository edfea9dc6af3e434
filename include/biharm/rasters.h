/* Part of biharm.h. Loads from values on an even grid. */
#ifndef BIHARM_RASTERS_H
#define BIHARM_RASTERS_H

typedef enum {
    BH_PIXELS, /* each value is constant on a pixel, and `first` is the first pixel's centre */
    BH_NODES   /* values are linear between the nodes, and zero beyond the outermost */
} bh_registration;

/* Values at first + i * step per direction, with x fastest. In 2D, third entries are ignored. */
typedef struct {
    size_t struct_size; /* sizeof(bh_raster) */
    int64_t count[3];
    double first[3], step[3]; /* steps are positive */
    bh_registration registration;
    /* Either all values, on the host; or a function that fills one window of them. Each rank
     * then asks only for windows of bounded size that cover its part of the mesh. */
    const double *values;
    bh_status (*read)(const bh_block *window, double *values, void *context, bh_error *error);
    void *context;
} bh_raster;

/* Collective. Adds the grid's values to the load, integrated exactly on any mesh. What lies outside
 * the box is not read. A grid that misses the box is refused, and so is a value that is not finite;
 * the data are then as before. Ranks call `read` independently, on the caller's thread, each for
 * windows of up to 1 MiB, which may overlap. */
BH_API bh_status bh_add_grid_load(bh_solver *solver, const bh_raster *raster, bh_error *error);

#endif
