/* The options that place the mesh lines of a 2D plate. */
#ifndef CLI_OPTIONS_LINES_H
#define CLI_OPTIONS_LINES_H

#include "biharm.h"
#include "cli/options/option_types.h"

typedef struct {
    const char *breaks[2];
    tuple_list points; /* to refine towards */
    int edge_layers;
    bh_lines *along[2]; /* NULL while a direction's cells are even */
    bh_error doubt;     /* a sentence on what the lines cannot follow, or empty */
} line_request;

static inline bool lines_are_asked_for(const line_request *lines) {
    return lines->breaks[0] || lines->breaks[1] || lines->points.count > 0 ||
           lines->edge_layers > 0;
}

/* Fills `along` from --breaks-x and --breaks-y. */
bh_status lines_read_breaks(line_request *lines, bh_error *error);

/* Makes the mesh in `solver` follow the plate, and refines it. It then points into `lines`. */
bh_status lines_lay(line_request *lines, bh_options *solver, bh_error *error);

/* Appends `doubt`, if there is one. */
void lines_warn(const line_request *lines, json_t *warnings);

void lines_free(line_request *lines);

#endif
