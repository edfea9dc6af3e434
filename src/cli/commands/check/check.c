/* biharm check */
#include "cli/commands/check/check.h"

#include "cli/options/options.h"
#include "io/failure.h"

#include <stdio.h>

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

void close_solver(checkup *check, bh_solver *solver) {
    const char *note = bh_get_info(solver)->note;
    if (*note) json_append_if_new(json_object_get(check->report, "notes"), json_text(note));
    bh_destroy(solver);
}

void record_case(checkup *check, const char *list, json_t *row, bool passed) {
    json_object_set_new(row, "passed", json_boolean(passed));
    json_array_append_new(json_object_get(check->report, list), row);
    if (!passed) json_object_set_new(check->report, "passed", json_false());
}

static bool any_large_case_lacks(const json_t *report, const char *virtue) {
    size_t i;
    const json_t *row;
    json_array_foreach (json_object_get(report, "large_cases"), i, row)
        if (json_is_false(json_object_get(row, virtue))) return true;
    return false;
}

static bh_status explain_failure(const json_t *report, bh_error *error) {
    const bool varies = any_large_case_lacks(report, "repeats_identical");
    if (!varies && any_large_case_lacks(report, "launches_identical"))
        return fail(error, BH_FAILED,
                    "solves with and without CUDA graphs differ; try --transport host-mpi, and "
                    "check a solve with --launch kernels against the CPU");
    return fail(error, BH_FAILED,
                "%s; try --transport host-mpi, then one rank, to tell the network from the device",
                varies ? "repeated solves differ" : "the back end and the CPU disagree");
}

static bh_status run_stages(checkup *check, bh_error *error) {
    TRY(compare_small_cases(check, error));
    TRY(compare_large_cases(check, error));
    return has_passed(check->report) ? measure_speed(check, error)
                                     : explain_failure(check->report, error);
}

/* What was found before an error is printed too. The options were accepted by the survey, so an
 * error that blames them comes from wrong numbers. */
static bh_status run_and_print(checkup *check, bool prints, bool as_json, bh_error *error) {
    TRY(survey_machine(check, error));
    const bh_status status = run_stages(check, error);
    json_object_set_new(check->report, "passed", json_boolean(status == BH_OK));
    if (prints) (as_json ? json_print : print_check)(check->report);
    return status == BH_BAD_INPUT || status == BH_NOT_CONVERGED ? BH_FAILED : status;
}

bh_status check_command(const invocation *call, bh_error *error) {
    check_settings settings = {.degree = -1};
    bh_options_default(&settings.solver);
    option_set options = {.table = table, .values = &settings};
    TRY(options_parse(&options, call->argc - FIRST_OPTION, call->argv + FIRST_OPTION, error));
    if (settings.help) {
        if (!call->prints) return BH_OK;
        puts("Usage: biharm check [OPTIONS]\n\n"
             "Shows each rank's host and device and the transport. Compares solves with the CPU's\n"
             "and with their own repeats, and measures the speed of a solve and of an exchange.\n"
             "Start it as you would start a solve.");
        options_print_help(&options);
        return BH_OK;
    }
    checkup check = {.comm = call->comm,
                     .options = settings.solver,
                     .every_degree = settings.degree < 0,
                     .report = json_pack("{s:b, s:[], s:[], s:[], s:n, s:n}", "passed", true,
                                         "cases", "large_cases", "notes", "solve", "exchange")};
    if (!check.every_degree) check.options.degree = settings.degree;
    const bh_status status = run_and_print(&check, call->prints, settings.json, error);
    json_decref(check.report);
    return status;
}
