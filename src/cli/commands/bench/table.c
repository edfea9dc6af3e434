#include "cli/commands/bench/table.h"

#include "cli/report/console.h"

#include <math.h>

#define CASE_COLUMNS "%-3s %-6s %-11s %-9s %-8s %-10s %-13s %-10s"

typedef struct {
    char text[48];
} cell;

static cell number_cell(const char *format, double value) {
    cell result = {""};
    if (!isnan(value)) snprintf(result.text, sizeof result.text, format, value);
    return result;
}

static cell mesh_cell(const json_t *row) {
    cell result = {""};
    const json_t *cells = json_object_get(row, "cells");
    for (size_t i = 0, used = 0; i < json_array_size(cells); i++)
        used += snprintf(result.text + used, sizeof result.text - used, "%s%.0f", i ? "x" : "",
                         json_number_or_nan(json_array_get(cells, i)));
    return result;
}

static const char *text_or_blank(const json_t *row, const char *name) {
    const char *text = json_text_of(row, name);
    return text ? text : "";
}

static void print_peaks(FILE *stream, const json_t *peaks) {
    const double bandwidth = json_number_of(peaks, "bytes_per_second");
    fprintf(stream, "Peak        %.4g Gflop/s in single precision, %.4g in double",
            json_number_of(peaks, "single_flops_per_second") / 1e9,
            json_number_of(peaks, "double_flops_per_second") / 1e9);
    if (!isnan(bandwidth)) fprintf(stream, ", %.4g GB/s", bandwidth / 1e9);
    fprintf(stream, "\nCost        seconds per DoF, times %.4g Gflop/s\n",
            json_number_of(peaks, "cost_flops_per_second") / 1e9);
}

void bench_print_head(FILE *stream, const json_t *report) {
    print_machine(stream, report);
    const json_t *devices = json_object_get(report, "devices");
    fprintf(stream, "\nDevice      %s", json_string_value(json_array_get(devices, 0)));
    if (json_array_size(devices) > 1)
        fprintf(stream, ", and %zu more", json_array_size(devices) - 1);
    fputc('\n', stream);
    if (json_text_of(report, "note"))
        fprintf(stream, "Note        %s\n", json_text_of(report, "note"));
    if (json_is_true(json_object_get(report, "emulated")))
        fputs("EMULATED    these are an emulator's times, and say nothing of a GPU\n", stream);
    print_peaks(stream, json_object_get(report, "peaks"));
    fprintf(stream, "\n" CASE_COLUMNS " %9s %9s %8s %8s %-12s %10s %8s\n", "dim", "degree", "cells",
            "precision", "kernel", "smoother", "local solver", "equation", "DoFs", "seconds",
            "MDoF/s", "Gflop/s", "of roofline", "iterations", "cost");
    fflush(stream);
}

void bench_print_row(FILE *stream, const json_t *row) {
    const double seconds = json_number_of(row, "seconds");
    fprintf(stream, CASE_COLUMNS " %9.3g %9.3g %8.4g",
            number_cell("%.0f", json_number_of(row, "dim")).text,
            number_cell("%.0f", json_number_of(row, "degree")).text, mesh_cell(row).text,
            json_text_of(row, "precision"), json_text_of(row, "kernel"),
            text_or_blank(row, "smoother"), text_or_blank(row, "local_solver"),
            json_text_of(row, "equation"), json_number_of(row, "dofs"), seconds,
            json_number_of(row, "mdofs_per_second"));
    if (json_text_of(row, "solver"))
        fprintf(stream, " %32.0f %8s", json_number_of(row, "iterations"),
                json_is_true(json_object_get(row, "converged"))
                    ? number_cell("%.0f", json_number_of(row, "cost")).text
                    : "NOT CONVERGED");
    else
        fprintf(stream, " %8.4g", json_number_of(row, "flops") / seconds / 1e9);
    if (json_text_of(row, "bound"))
        fprintf(stream, " %3.0f%% %s", 100 * json_number_of(row, "roofline_share"),
                json_text_of(row, "bound"));
    fputc('\n', stream);
    fflush(stream);
}

json_t *bench_describe(const json_t *row, const char *cause) {
    cell method = {""};
    const char *smoother = json_text_of(row, "smoother"),
               *local_solver = json_text_of(row, "local_solver");
    if (local_solver)
        snprintf(method.text, sizeof method.text, ", %s with %s", smoother, local_solver);
    else if (smoother)
        snprintf(method.text, sizeof method.text, ", %s", smoother);
    json_t *safe = json_text(cause);
    json_t *text = json_sprintf(
        "%s %s of degree %.0f on %s cells, %s%s: %s", json_text_of(row, "equation"),
        json_text_of(row, "kernel"), json_number_of(row, "degree"), mesh_cell(row).text,
        json_text_of(row, "precision"), method.text, json_string_value(safe));
    json_decref(safe);
    return text;
}
