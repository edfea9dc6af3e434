/* --export: the solution on an even grid. */
#ifndef CLI_REPORT_EXPORT_H
#define CLI_REPORT_EXPORT_H

#include "cli/problem/user_data.h"

typedef struct {
    const char *file; /* NULL for no export */
    tuple counts;
    const bh_grid_file *map; /* of a coefficient, whose points serve if the load has no grid */
} export_request;

/* Local. Also refuses an --output whose name asks for one of the grid formats. */
bh_status export_check_options(const export_request *request, const char *output,
                               const bh_options *options, bh_error *error);

/* Collective. Finds out before the solve whether the file can be written. */
bh_status export_check_file(const export_request *request, const user_data *data, MPI_Comm comm,
                            const bh_options *options, bh_error *error);

/* Collective. Writes the file, and notes that in the report. */
bh_status export_write(const export_request *request, const user_data *data, MPI_Comm comm,
                       const bh_options *options, bh_solver *solver, json_t *report,
                       bh_error *error);

#endif
