/* Part of biharm.h. Coefficients that vary over a 2D plate; see docs/varying.md. */
#ifndef BIHARM_MAPS_H
#define BIHARM_MAPS_H

/* Set either the function or the raster. Each cell takes the mean over its area: of a function at
 * 3 x 3 Gauss points, and of a raster exactly. A raster must cover the plate, and each rank reads
 * it in windows of up to 1 MiB. Values in openings are ignored, and may be NaN. */
struct bh_map {
    size_t struct_size; /* sizeof(bh_map) */
    bh_function function;
    const bh_raster *raster;
    double power; /* to which values are raised before the mean: 3 for a thickness; 0 counts as 1 */
};

/* Local. Puts lines on the sides of the options' openings, and on the jumps of their maps'
 * functions that run along x or y. The lines give the box. It finds strips wider than 1/10000 of
 * the box, and patches wider than 1/250. *doubt, unless NULL, gets a sentence on a jump or a narrow
 * peak that the lines do not follow, or an empty one. */
BH_API bh_status bh_lines_follow_plate(bh_lines *const lines[2], const bh_options *options,
                                       bh_error *doubt, bh_error *error);

#endif
