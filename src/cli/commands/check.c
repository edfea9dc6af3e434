/* biharm check */
#include "cli/commands/commands.h"

#include "cli/options/options.h"
#include "cli/problem/sine.h"
#include "io/failure.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Both solves stop within TOLERANCE of the same discrete solution. */
static const double TOLERANCE = 1e-11, AGREEMENT = 1e-10;

typedef struct {
    bh_options solver;
    int degree;
    bool json, help;
} check_settings;

#define FIELD(member) .offset = offsetof(check_settings, member)

static const option table[] = {
    {"backend", "auto|cpu|cuda", OPTION_CHOICE, FIELD(solver.backend), "the back end to check",
     .heading = "Options"},
    {"transport", "auto|nccl|cuda-mpi|host-mpi", OPTION_CHOICE, FIELD(solver.transport),
     "the transport to check"},
    {"degree", "2..7", OPTION_INTEGER, FIELD(degree), "check this degree only",
     .default_text = "all"},
    {"json", NULL, OPTION_FLAG, FIELD(json), "print one JSON object instead of the tables"},
    {"help", NULL, OPTION_FLAG, FIELD(help), "print this text"},
    {0},
};

typedef struct {
    char host[MPI_MAX_PROCESSOR_NAME], device[256];
} placement;

static void list_ranks(const invocation *call, const bh_info *info, json_t *report) {
    placement own = {"", ""},
              *all = allocate_or_abort((call->prints ? info->ranks : 1) * sizeof *all);
    int length;
    MPI_Get_processor_name(own.host, &length);
    snprintf(own.device, sizeof own.device, "%s", info->device);
    MPI_Gather(&own, sizeof own, MPI_BYTE, all, sizeof own, MPI_BYTE, 0, call->comm);
    json_t *ranks = json_array();
    for (int rank = 0; call->prints && rank < info->ranks; rank++)
        json_array_append_new(ranks, json_pack("{s:i, s:o, s:o}", "rank", rank, "host",
                                               json_text(all[rank].host), "device",
                                               json_text(all[rank].device)));
    free(all);
    json_object_set_new(report, "backend", json_text(info->backend));
    json_object_set_new(report, "transport", json_text(info->transport));
    json_object_set_new(report, "note", json_text(*info->note ? info->note : NULL));
    json_object_set_new(report, "ranks", ranks);
}

typedef struct {
    int iterations;
    int64_t count;
    double *values;
} outcome;

/* A solve that does not converge is a result here, not an error. */
static bh_status solve_case(const invocation *call, const bh_options *options, json_t *report,
                            outcome *result, bh_error *error) {
    bh_solver *solver;
    TRY(bh_create(call->comm, options, &solver, error));
    if (!json_object_get(report, "ranks")) list_ranks(call, bh_get_info(solver), report);
    bh_status status = sine_add_data(options, solver, error);
    if (status == BH_OK) status = bh_solve(solver, error);
    const bh_block block = bh_get_block(solver);
    result->iterations = bh_get_result(solver)->iterations;
    result->count = block.count[0] * block.count[1] * block.count[2];
    result->values = allocate_or_abort((result->count + 1) * sizeof(double));
    if (status == BH_OK || status == BH_NOT_CONVERGED)
        status = agree(call->comm, bh_get_solution(solver, NULL, result->values, error), error);
    bh_destroy(solver);
    return status;
}

/* The solution's largest value is 1, so this is a relative difference too. */
static double largest_difference(MPI_Comm comm, const outcome *one, const outcome *other) {
    double largest = 0;
    for (int64_t i = 0; i < one->count; i++) {
        const double difference = fabs(one->values[i] - other->values[i]);
        largest = isnan(difference) ? INFINITY : fmax(largest, difference);
    }
    MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, comm);
    return largest;
}

static bh_status compare_case(const invocation *call, bh_options options, json_t *report,
                              bh_error *error) {
    outcome chosen = {0}, plain = {0};
    bh_status status = solve_case(call, &options, report, &chosen, error);
    options.backend = BH_BACKEND_CPU;
    options.transport = BH_TRANSPORT_AUTO;
    options.simd = BH_SIMD_PORTABLE;
    if (status == BH_OK) status = solve_case(call, &options, report, &plain, error);
    if (status == BH_OK) {
        const double difference = largest_difference(call->comm, &chosen, &plain);
        const bool passed =
            difference <= AGREEMENT && abs(chosen.iterations - plain.iterations) <= 1;
        json_array_append_new(
            json_object_get(report, "cases"),
            json_pack("{s:i, s:i, s:s, s:i, s:i, s:o, s:b}", "dim", options.dim, "degree",
                      options.degree, "precision",
                      options.precision == BH_PRECISION_MIXED ? "mixed" : "double", "iterations",
                      chosen.iterations, "cpu_iterations", plain.iterations, "difference",
                      json_number(difference), "passed", passed));
        if (!passed) json_object_set_new(report, "passed", json_false());
    }
    free(chosen.values);
    free(plain.values);
    return status;
}

/* The meshes have middle patches, odd counts, and a block for every rank. */
static bh_status compare_cases(const invocation *call, const check_settings *settings,
                               json_t *report, bh_error *error) {
    enum { DEGREES = 6 };
    int ranks;
    MPI_Comm_size(call->comm, &ranks);
    bh_options options = settings->solver;
    options.tol = TOLERANCE;
    options.max_iterations = 30;
    options.start = BH_START_ZERO; /* so that every cycle has much to do */
    options.threads = 1;
    for (int n = 0; n < 4 * (settings->degree < 0 ? DEGREES : 1); n++) {
        options.degree = settings->degree < 0 ? 2 + n / 4 : settings->degree;
        options.dim = 2 + n / 2 % 2;
        options.precision = n % 2 ? BH_PRECISION_DOUBLE : BH_PRECISION_MIXED;
        const int side =
            (int)fmax(2 * ceil(pow(ranks, 1.0 / options.dim)), options.dim == 2 ? 8 : 4);
        for (int axis = 0; axis < options.dim; axis++) options.cells[axis] = side + (axis == 0);
        TRY(compare_case(call, options, report, error));
    }
    return BH_OK;
}

static void print_tables(const json_t *report) {
    printf("Back end %s, transport %s\n", json_text_of(report, "backend"),
           json_text_of(report, "transport"));
    if (json_text_of(report, "note")) printf("Note: %s\n", json_text_of(report, "note"));
    size_t i;
    const json_t *row;
    printf("\n%5s  %-20s %s\n", "rank", "host", "device");
    json_array_foreach (json_object_get(report, "ranks"), i, row)
        printf("%5zu  %-20s %s\n", i, json_text_of(row, "host"), json_text_of(row, "device"));
    puts("\nAgainst the CPU's portable kernels:\n  dim  degree  precision  iterations  difference");
    json_array_foreach (json_object_get(report, "cases"), i, row)
        printf("%5.0f%8.0f  %-9s%7.0f /%3.0f%12.1e  %s\n", json_number_of(row, "dim"),
               json_number_of(row, "degree"), json_text_of(row, "precision"),
               json_number_of(row, "iterations"), json_number_of(row, "cpu_iterations"),
               json_number_of(row, "difference"),
               json_is_true(json_object_get(row, "passed")) ? "ok" : "FAILED");
    if (json_is_true(json_object_get(report, "passed"))) puts("\nAll checks passed.");
}

bh_status check_command(const invocation *call, bh_error *error) {
    check_settings settings = {.degree = -1};
    bh_options_default(&settings.solver);
    option_set options = {.table = table, .values = &settings};
    TRY(options_parse(&options, call->argc - FIRST_OPTION, call->argv + FIRST_OPTION, error));
    if (settings.help) {
        if (!call->prints) return BH_OK;
        puts("Usage: biharm check [OPTIONS]\n\n"
             "Shows each rank's host and device and the transport, and compares small solves with\n"
             "the CPU's. Start it as you would start a solve.");
        options_print_help(&options);
        return BH_OK;
    }
    json_t *report = json_pack("{s:b, s:[]}", "passed", true, "cases");
    bh_status status = compare_cases(call, &settings, report, error);
    if (status == BH_OK && call->prints) (settings.json ? json_print : print_tables)(report);
    if (status == BH_OK && !json_is_true(json_object_get(report, "passed")))
        status =
            fail(error, BH_FAILED,
                 "the back end and the CPU disagree; try --transport host-mpi, then one rank, to "
                 "tell the network from the device");
    json_decref(report);
    return status;
}
