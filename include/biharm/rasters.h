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

#endif
