/* The subcommands. Each is collective, and returns the same status on every rank. */
#ifndef CLI_COMMANDS_COMMANDS_H
#define CLI_COMMANDS_COMMANDS_H

#include "biharm.h"

#include <stdbool.h>

typedef struct {
    MPI_Comm comm;
    bool prints; /* true on one rank */
    int argc;
    char **argv; /* the program, the command, and its options */
} invocation;

enum { FIRST_OPTION = 2 };

bh_status solve_command(const invocation *call, bh_error *error);
bh_status modes_command(const invocation *call, bh_error *error);
bh_status buckle_command(const invocation *call, bh_error *error);
bh_status study_command(const invocation *call, bh_error *error);
bh_status bench_command(const invocation *call, bh_error *error);
bh_status plan_command(const invocation *call, bh_error *error);
bh_status check_command(const invocation *call, bh_error *error);

#endif
