/* Keeps probes out of openings, before any time goes into a solve. */
#ifndef CLI_REPORT_PROBES_H
#define CLI_REPORT_PROBES_H

#include "biharm.h"
#include "cli/options/options.h"

/* Local. Moves a point inside an opening to the nearest edge that the plate has. */
void probe_move_onto_plate(tuple *probe, const bh_options *options);

/* Local. Refuses a probe inside an opening. One on its edge is on the plate. */
bh_status probes_check_openings(const tuple_list *probes, const bh_options *options,
                                bh_error *error);

#endif
