/* The measurements of a benchmark. Both functions are collective. */
#ifndef CLI_COMMANDS_BENCH_MEASURE_H
#define CLI_COMMANDS_BENCH_MEASURE_H

#include "cli/commands/bench/cases.h"

enum { MAX_REPEATS = 1000 };

/* Adds to the report the machine that these options choose, and its "peaks". With BH_OUT_OF_MEMORY
 * and "peaks" in the report, only the bandwidth is missing. */
bh_status bench_measure_machine(MPI_Comm comm, const bh_options *options, json_t *report,
                                bh_error *error);

/* Fills a row. It names the case even after a failure, and is complete with BH_NOT_CONVERGED. */
bh_status bench_measure_case(MPI_Comm comm, const bench_case *self, int repeats,
                             const json_t *peaks, json_t *row, bh_error *error);

#endif
