/* Starts the libraries, runs a subcommand, and turns its status into a message and an exit code. */
#include "cli/commands/commands.h"
#include "cli/options/suggest.h"
#include "cli/report/console.h"
#include "io/failure.h"
#include "io/h5_fields.h"
#include "io/h5_locks.h"
#include "io/launch.h"
#include "io/signals.h"

#include <errno.h>
#include <fenv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { EXIT_BAD_INPUT = 2, EXIT_NOT_CONVERGED = 3 };

typedef struct {
    const char *name, *summary;
    bh_status (*run)(const invocation *call, bh_error *error);
} command;

static const command commands[] = {
    {"solve", "solve one problem", solve_command},
    {"modes", "natural frequencies and their shapes", modes_command},
    {"buckle", "buckling factors and their shapes", buckle_command},
    {"study", "convergence rates, or the paper's tables", study_command},
    {"bench", "throughput of the kernels and of a solve, beside the peak", bench_command},
    {"plan", "partition, memory and messages of a run, without running it", plan_command},
    {"check", "show each rank's device, and compare it with the CPU", check_command},
    {0},
};

static void print_help(void) {
    puts("Usage: biharm COMMAND [OPTIONS]\n"
         "       biharm --help | --version\n\n"
         "Matrix-free multigrid for the biharmonic equation on a box.\n\n"
         "Commands:");
    for (const command *entry = commands; entry->name; entry++)
        printf("  %-8s%s\n", entry->name, entry->summary);
    puts("\n'biharm COMMAND --help' lists a command's options.");
}

static bh_status refuse_unknown(const char *name, bh_error *error) {
    if (name[0] == '-')
        return fail(error, BH_BAD_INPUT, "a command must come before '%s', as in 'biharm solve %s'",
                    name, name);
    suggestion best = {.typed = name};
    for (const command *entry = commands; entry->name; entry++)
        suggestion_offer(&best, entry->name);
    if (best.nearest)
        return fail(error, BH_BAD_INPUT, "unknown command '%s'; did you mean '%s'?", name,
                    best.nearest);
    return fail(error, BH_BAD_INPUT, "unknown command '%s'; --help lists the commands", name);
}

static bh_status dispatch(const invocation *call, bh_error *error) {
    if (call->argc < 2)
        return fail(error, BH_BAD_INPUT, "no command given; try 'biharm solve' or 'biharm --help'");
    const char *name = call->argv[1];
    for (const command *entry = commands; entry->name; entry++)
        if (strcmp(name, entry->name) == 0) return entry->run(call, error);

    const bool help = !strcmp(name, "--help") || !strcmp(name, "-h") || !strcmp(name, "help");
    if (!help && strcmp(name, "--version") != 0) return refuse_unknown(name, error);
    if (call->prints) (help ? print_help : print_version)();
    return BH_OK;
}

static bh_status flush_results(bh_error *error) {
    errno = 0; /* that of an earlier write is long gone */
    if (fflush(stdout) == 0 && !ferror(stdout)) return BH_OK;
    return fail(error, BH_FAILED, "cannot write to standard output: %s; send it elsewhere",
                errno ? strerror(errno) : "it is closed or full");
}

static int exit_code(bh_status status) {
    switch (status) {
    case BH_OK:
        return EXIT_SUCCESS;
    case BH_BAD_INPUT:
        return EXIT_BAD_INPUT;
    case BH_NOT_CONVERGED:
        return EXIT_NOT_CONVERGED;
    default:
        return EXIT_FAILURE;
    }
}

static void start_libraries(int *argc, char ***argv) {
    prepare_to_run_alone();
    h5_take_over_locking();
    h5_start();
    int provided;
    MPI_Init_thread(argc, argv, MPI_THREAD_FUNNELED, &provided);
    json_set_alloc_funcs(allocate_or_abort, free);
    ignore_write_signals();
    /* Loading a library that was linked with -ffast-math turns on flushing to zero. */
    fesetenv(FE_DFL_ENV);
}

int main(int argc, char **argv) {
    start_libraries(&argc, &argv);
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    const invocation call = {.comm = MPI_COMM_WORLD, .prints = rank == 0, argc, argv};

    bh_error error = {""};
    bh_status status = dispatch(&call, &error);
    if (agree(call.comm, flush_results(&error), &error) != BH_OK) status = BH_FAILED;
    if (status != BH_OK && call.prints) fprintf(stderr, "biharm: error: %s\n", error.message);

    /* A launcher ends all ranks when one fails, so none may leave before the message is out. */
    MPI_Barrier(call.comm);
    MPI_Finalize();
    return exit_code(status);
}
