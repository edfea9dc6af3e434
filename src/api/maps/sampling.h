/* From the options' maps and openings to a value per cell. */
#ifndef BH_API_MAPS_SAMPLING_H
#define BH_API_MAPS_SAMPLING_H

#include "api/solver.h"

/* Local. Fills in D and alpha for a box of the finest mesh's cells, x fastest and in the user's
 * units. Both are 0 in an opening. Refuses a value that is out of range, with its place. */
bh_status bh_sample_plate(const bh_options *options, const Mesh *mesh, Box cells, double *rigidity,
                          double *foundation, bh_error *error);

/* These two free a solver's options of the caller's memory. A map that is forgotten is not NULL,
 * but has neither a function nor a raster. */
void bh_keep_openings(bh_solver *solver);
void bh_forget_maps(bh_options *options);

#endif
