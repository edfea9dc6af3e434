/* Whether cells that span several of a raster's values blur it. */
#ifndef BH_API_MAPS_LOST_DETAIL_H
#define BH_API_MAPS_LOST_DETAIL_H

#include "api/maps/jumps.h"

/* Local. Walks along `axis` at the other coordinate `across`, and sights a cell in which the
 * values differ by more than the factor `contrast`. It reads nothing where cells are narrow. */
bh_status bh_look_for_lost_detail(const bh_raster *raster, int axis, double across,
                                  const bh_lines *lines, double contrast, Sighting *sighting,
                                  bh_error *error);

#endif
