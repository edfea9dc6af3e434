/* The record of a run: one JSON object, from which the summary and the HDF5 file are made too.
 * Each function adds members to it and is collective. Only rank 0's record is complete. */
#ifndef CLI_REPORT_REPORT_H
#define CLI_REPORT_REPORT_H

#include "cli/commands/commands.h"
#include "cli/options/settings.h"

/* Local. The version, the command line, the date and every option. */
void report_origin(json_t *report, const invocation *call, const option_set *options);

void report_machine(json_t *report, MPI_Comm comm, const bh_info *info);

/* Those two, and what is solved and how. */
void report_setup(json_t *report, const invocation *call, const solve_settings *settings,
                  const bh_solver *solver);

/* Convergence and timings of the latest solve, which took `seconds`. */
json_t *report_solve(MPI_Comm comm, const bh_solver *solver, int dim, double seconds);

/* Takes into the report, of a list of such solves, the one of median time. */
void report_median(json_t *report, const json_t *outcomes);

/* The error norms, if the problem's solution is known. */
bh_status report_errors(json_t *report, const solve_settings *settings, bh_solver *solver,
                        bh_error *error);

/* Local. Sets one member of "seconds". */
void report_seconds(json_t *report, const char *phase, double seconds);

void report_memory(json_t *report, MPI_Comm comm);

#endif
