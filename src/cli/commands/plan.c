/* biharm plan */
#include "cli/commands/commands.h"
#include "cli/options/config.h"
#include "cli/report/timings.h"
#include "io/failure.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
    int ranks;
    double device_memory;
    bool help;
} plan_settings;

#define FIELD(member) .offset = offsetof(plan_settings, member)

static const option table[] = {
    {"ranks", "P", OPTION_INTEGER, FIELD(ranks), "the run's ranks", .heading = "Options"},
    {"device-memory", "GB", OPTION_REAL, FIELD(device_memory), "warn if a rank needs more"},
    {"help", NULL, OPTION_FLAG, FIELD(help), "print this text"},
    {0},
};

static json_t *traffic_report(const bh_traffic *traffic) {
    return json_pack("{s:I, s:I, s:I, s:I, s:I}", "exchanges", (json_int_t)traffic->exchanges,
                     "messages", (json_int_t)traffic->messages, "bytes", (json_int_t)traffic->bytes,
                     "rank_messages", (json_int_t)traffic->rank_messages, "rank_bytes",
                     (json_int_t)traffic->rank_bytes);
}

static json_t *plan_report(const bh_plan *plan, const plan_settings *own,
                           const bh_options *options) {
    const bool poisson = options->equation == BH_EQUATION_POISSON;
    const bh_plan_info *info = bh_plan_get_info(plan);
    json_t *levels = json_array();
    json_int_t messages = 0, bytes = 0;
    for (int l = 0; l < info->levels; l++) {
        const bh_level_info *level = bh_plan_get_level(plan, l);
        const bh_traffic *halo = bh_plan_get_traffic(plan, l, BH_OP_HALO),
                         *gather = bh_plan_get_traffic(plan, l, BH_OP_GATHER);
        const bh_smoothing *smoothing = bh_plan_get_smoothing(plan, l);
        json_array_append_new(
            levels, json_pack("{s:o, s:o, s:i, s:i, s:i, s:i, s:I, s:o, s:o}", "cells",
                              json_integers(level->cells, options->dim), "grid",
                              level_grid(level, options->dim), "steps", level->steps, "residuals",
                              level->residuals, "corrections", level->corrections,
                              "colours_per_exchange", smoothing->colours_per_exchange,
                              "rank_patches", (json_int_t)smoothing->rank_patches, "halo",
                              traffic_report(halo), "gather", traffic_report(gather)));
        messages += halo->messages + gather->messages;
        bytes += halo->bytes + gather->bytes;
    }
    const json_t *finest = json_array_get(levels, 0);
    return json_pack(
        "{s:s, s:s, s:s, s:i, s:i, s:O, s:I, s:i, s:O, s:f, s:I, s:b, s:I, s:I, s:o}", "version",
        bh_version(), "equation", poisson ? "poisson" : "biharmonic", "backend",
        options->backend == BH_BACKEND_CUDA ? "cuda" : "cpu", "dim", options->dim, "degree",
        options->degree, "cells", json_object_get(finest, "cells"), "dofs", (json_int_t)info->dofs,
        "ranks", own->ranks, "grid", json_object_get(finest, "grid"), "imbalance", info->imbalance,
        "bytes_per_rank", (json_int_t)info->bytes_per_rank, "fits",
        (double)info->bytes_per_rank <= 1e9 * own->device_memory, "messages_per_iteration",
        messages, "bytes_per_iteration", bytes, "by_level", levels);
}

static void print_counts(const json_t *counts, int width) {
    for (size_t i = 0; i < json_array_size(counts); i++)
        width -= printf("%s%.0f", i ? "x" : "", json_number_or_nan(json_array_get(counts, i)));
    printf("%*s", width > 0 ? width : 1, "");
}

static double sum_of(const json_t *level, const char *name) {
    return json_number_of(json_object_get(level, "halo"), name) +
           json_number_of(json_object_get(level, "gather"), name);
}

static void print_plan(const json_t *report) {
    printf("Mesh        %.0f DoFs of degree %.0f\n", json_number_of(report, "dofs"),
           json_number_of(report, "degree"));
    printf("Ranks       %.0f on the %s back end; the largest block is %.3f times the mean\n",
           json_number_of(report, "ranks"), json_text_of(report, "backend"),
           json_number_of(report, "imbalance"));
    printf("Memory      %.3g GB on the fullest rank\n\n",
           json_number_of(report, "bytes_per_rank") / 1e9);
    printf("In one iteration:\n%-6s%-22s%-14s%10s%12s%12s\n", "level", "cells", "ranks",
           "exchanges", "messages", "MB");
    size_t l;
    const json_t *level;
    json_array_foreach (json_object_get(report, "by_level"), l, level) {
        printf("%-6zu", l);
        print_counts(json_object_get(level, "cells"), 22);
        print_counts(json_object_get(level, "grid"), 14);
        printf("%10.0f%12.0f%12.3f\n", sum_of(level, "exchanges"), sum_of(level, "messages"),
               sum_of(level, "bytes") / 1e6);
    }
}

static bool has_values_or_slopes(const solve_settings *settings) {
    const expression *datum = settings->data.function;
    if (settings->solver.equation == BH_EQUATION_POISSON) return datum[DATUM_VALUE].text;
    bool clamped = false;
    for (int face = 0; face < 2 * settings->solver.dim; face++)
        clamped |= settings->solver.boundary[face / 2][face % 2] == BH_CLAMPED;
    return datum[DATUM_VALUE].text ||
           (clamped && (datum[DATUM_SLOPE].text || settings->problem == PROBLEM_SINE));
}

static bh_status make_plan(const invocation *call, char **rest, solve_settings *settings,
                           bh_error *error) {
    plan_settings own = {.ranks = 1, .device_memory = 80};
    option_set options = {.table = table, .values = &own};
    int count = 0;
    TRY(options_parse_some(&options, call->argc - FIRST_OPTION, call->argv + FIRST_OPTION, rest,
                           &count, error));
    if (own.help) {
        if (!call->prints) return BH_OK;
        puts("Usage: biharm plan --ranks P [OPTIONS OF SOLVE]\n\n"
             "Shows a run's partition, memory and messages, without running it. It plans for the "
             "CPU\n"
             "unless --backend cuda is given. --json prints one object.");
        options_print_help(&options);
        return BH_OK;
    }
    TRY(options_parse(&settings->options, count, rest, error));
    if (settings->config) TRY(config_read(settings, call->comm, error));
    TRY(agree(call->comm, settings_resolve(settings, error), error));
    bh_plan *plan;
    TRY(bh_plan_create(&settings->solver, own.ranks, &plan, error));
    if (has_values_or_slopes(settings)) bh_plan_add_boundary_data(plan, NULL);
    json_t *report = plan_report(plan, &own, &settings->solver);
    bh_plan_destroy(plan);
    if (call->prints) (settings->json ? json_print : print_plan)(report);
    if (call->prints && !json_is_true(json_object_get(report, "fits")))
        fprintf(stderr,
                "biharm: warning: a rank needs %.4g GB, which will not fit on a device of %g GB; "
                "use more ranks or fewer cells\n",
                json_number_of(report, "bytes_per_rank") / 1e9, own.device_memory);
    json_decref(report);
    return BH_OK;
}

bh_status plan_command(const invocation *call, bh_error *error) {
    solve_settings settings;
    settings_init(&settings);
    char **rest = allocate_or_abort(call->argc * sizeof *rest);
    const bh_status status = make_plan(call, rest, &settings, error);
    free(rest);
    settings_free(&settings);
    return status;
}
