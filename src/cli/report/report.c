#include "cli/report/report.h"

#include "cli/report/machine.h"
#include "cli/report/plate.h"
#include "cli/report/timings.h"
#include "cli/report/warnings.h"
#include "io/failure.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static void print_for_shell(FILE *stream, const char *word) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                                "0123456789+,-./:=@_";
    const char *quote = *word && word[strspn(word, plain)] == '\0' ? "" : "'";
    fputs(quote, stream);
    for (; *word; word++) {
        if (*word == '\'') fputs("'\\'", stream);
        fputc(*word, stream);
    }
    fputs(quote, stream);
}

static json_t *command_line(const invocation *call) {
    char *line = NULL;
    size_t length;
    FILE *stream = open_memstream(&line, &length);
    if (!stream) return json_null();
    for (int i = 0; i < call->argc; i++) {
        if (i > 0) fputc(' ', stream);
        print_for_shell(stream, call->argv[i]);
    }
    fclose(stream);
    json_t *text = json_text(line);
    free(line);
    return text;
}

static json_t *date(void) {
    const time_t now = time(NULL);
    struct tm utc;
    char text[sizeof "2000-01-01T00:00:00Z"];
    strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &utc));
    return json_text(text);
}

void report_origin(json_t *report, const invocation *call, const option_set *options) {
    json_object_set_new(report, "version", json_text(bh_version()));
    json_object_set_new(report, "command_line", command_line(call));
    json_object_set_new(report, "date", date());
    json_object_set_new(report, "config", options_to_json(options));
}

static json_t *note_of(const bh_info *info) {
    return json_text(*info->note ? info->note : NULL);
}

void report_machine(json_t *report, MPI_Comm comm, const bh_info *info) {
    const machine_size machine = machine_measure(comm);
    json_object_set_new(report, "ranks", json_integer(info->ranks));
    json_object_set_new(report, "threads", json_integer(info->threads));
    json_object_set_new(report, "hosts", json_integer(machine.hosts));
    json_object_set_new(report, "cores", json_integer(machine.cores));
    json_object_set_new(report, "backend", json_text(info->backend));
    json_object_set_new(report, "devices", machine_devices(comm, info->device));
    json_object_set_new(report, "simd", json_text(info->simd));
    json_object_set_new(report, "transport", json_text(info->transport));
    json_object_set_new(report, "note", note_of(info));
}

void report_setup(json_t *report, const invocation *call, const solve_settings *settings,
                  const bh_solver *solver) {
    const bh_info *info = bh_get_info(solver);
    const int dim = settings->solver.dim;
    report_origin(report, call, &settings->options);

    json_t *config = json_object_get(report, "config");
    json_t *main_options =
        json_pick(config, "equation", "problem", "dim", "degree", "cells", "size", "origin",
                  "precision", "tol", "solver", "smoother", "steps", "stop", NULL);
    json_object_update(report, main_options);
    json_decref(main_options);

    lines_warn(&settings->lines, report_warnings(report));
    const bool is_plate = settings->solver.equation == BH_EQUATION_BIHARMONIC;
    json_object_set(report, "local_solver",
                    is_plate ? json_object_get(config, "local-solver") : json_null());
    json_object_set_new(report, "omega", json_number(info->omega));
    json_object_set_new(report, "cycle", json_text(info->cycle == BH_CYCLE_LEAN ? "lean" : "v"));
    json_object_set_new(report, "start",
                        json_text(settings->data.initial           ? "initial"
                                  : info->start == BH_START_COARSE ? "coarse"
                                                                   : "zero"));
    json_object_set_new(report, "total_force", json_number(bh_get_total_force(solver)));
    if (is_plate) report_plate(report, &settings->solver, solver);
    json_object_set_new(report, "nodes", json_integers(info->nodes, dim));
    json_object_set_new(report, "dofs", json_integer(info->dofs));
    json_object_set_new(report, "levels", json_integer(info->levels));
    json_object_set_new(report, "grid", level_grid(bh_get_level(solver, 0), dim));
    report_machine(report, call->comm, info);
    json_object_set_new(report, "allocated_bytes",
                        json_integer(machine_largest(call->comm, info->bytes)));
}

json_t *report_solve(MPI_Comm comm, const bh_solver *solver, int dim, double seconds) {
    json_t *report = json_object();
    const bh_result *result = bh_get_result(solver);
    const bh_info *info = bh_get_info(solver);
    const double dofs = (double)info->dofs;
    json_object_set_new(report, "converged", json_boolean(result->converged));
    json_object_set_new(report, "iterations", json_integer(result->iterations));
    json_object_set_new(report, "cycles", json_integer(result->cycles));
    json_object_set_new(report, "fractional_iterations",
                        json_number(result->fractional_iterations));
    json_object_set_new(report, "history", json_numbers(result->history, result->iterations + 1));
    json_object_set_new(report, "mdofs_per_second", json_number(dofs / seconds / 1e6));
    json_object_set_new(report, "graphs", json_boolean(info->graphs));
    json_object_set_new(report, "timers", json_boolean(info->timers));
    json_object_set_new(report, "note", note_of(info));
    json_object_set_new(report, "timings", timings_collect(comm, solver, dim));
    json_object_set_new(report, "seconds", json_number(seconds));
    return report;
}

/* Of an even count, the upper of the two in the middle. */
static json_t *median_of(const json_t *outcomes) {
    const size_t count = json_array_size(outcomes);
    for (size_t i = 0;; i++) {
        const double own = json_number_of(json_array_get(outcomes, i), "seconds");
        size_t before = 0;
        for (size_t j = 0; j < count; j++) {
            const double other = json_number_of(json_array_get(outcomes, j), "seconds");
            before += other < own || (other == own && j < i);
        }
        if (before == count / 2) return json_array_get(outcomes, i);
    }
}

void report_median(json_t *report, const json_t *outcomes) {
    json_t *median = median_of(outcomes), *all = json_array();
    for (size_t i = 0; i < json_array_size(outcomes); i++)
        json_array_append(all, json_object_get(json_array_get(outcomes, i), "seconds"));
    json_object_del(report, "note"); /* a solve may have added to it */
    json_object_update_missing(report, median);
    report_seconds(report, "solve", json_number_of(median, "seconds"));
    json_object_set_new(json_object_get(report, "timings"), "solves", all);
}

bh_status report_errors(json_t *report, const solve_settings *settings, bh_solver *solver,
                        bh_error *error) {
    static const char *const names[MAX_ERROR_NORMS] = {"error_l2", "error_h1", "error_h2",
                                                       "error_energy"};
    double norms[MAX_ERROR_NORMS] = {0};
    const expression *exact = &settings->data.function[DATUM_EXACT];
    const int count = settings->problem == PROBLEM_SINE ? MAX_ERROR_NORMS : exact->text != NULL;
    if (settings->problem == PROBLEM_SINE)
        TRY(sine_measure_errors(&settings->solver, solver, norms, error));
    if (exact->text) TRY(bh_measure_error(solver, expression_function(exact), 0, norms, error));
    for (int i = 0; i < count; i++) json_object_set_new(report, names[i], json_number(norms[i]));
    return BH_OK;
}

void report_seconds(json_t *report, const char *phase, double seconds) {
    if (!json_object_get(report, "seconds")) json_object_set_new(report, "seconds", json_object());
    json_object_set_new(json_object_get(report, "seconds"), phase, json_number(seconds));
}

void report_memory(json_t *report, MPI_Comm comm) {
    json_object_set_new(report, "peak_memory_bytes", json_integer(machine_peak_memory(comm)));
}
