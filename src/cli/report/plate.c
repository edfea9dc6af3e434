#include "cli/report/plate.h"

#include <stdbool.h>

static json_t *openings_to_json(const bh_options *options) {
    json_t *list = json_array();
    for (int64_t n = 0; n < options->opening_count; n++) {
        const bh_opening *opening = &options->openings[n];
        const double corners[4] = {opening->from[0], opening->from[1], opening->to[0],
                                   opening->to[1]};
        json_array_append_new(list, json_numbers(corners, 4));
    }
    return list;
}

static json_t *breaks_to_json(const bh_options *options, int axis) {
    if (!options->breaks[axis]) return json_null();
    return json_numbers(options->breaks[axis], (int)options->cells[axis] + 1);
}

void report_plate(json_t *report, const bh_options *options, const bh_solver *solver) {
    const bh_plate *plate = bh_get_plate(solver);
    json_t *widths = json_array();
    for (int axis = 0; axis < options->dim; axis++)
        json_array_append_new(widths, json_numbers(plate->width[axis], 2));
    json_object_set_new(
        report, "plate",
        json_pack("{s:b, s:o, s:o, s:o, s:o, s:o, s:o, s:I}", "varies", plate->varies,
                  "rigidity_range", json_numbers(plate->rigidity, 2), "foundation_range",
                  json_numbers(plate->foundation, 2), "width_ranges", widths, "breaks_x",
                  breaks_to_json(options, 0), "breaks_y", breaks_to_json(options, 1), "openings",
                  openings_to_json(options), "missing_cells", (json_int_t)plate->missing_cells));
}

static double end_of(const json_t *range, int end) {
    return json_number_or_nan(json_array_get(range, end));
}

static bool is_one_value(const json_t *range) {
    return end_of(range, 1) - end_of(range, 0) <= 1e-9 * end_of(range, 1);
}

static void print_range(FILE *stream, const char *name, const json_t *range) {
    fprintf(stream, "%s%.6g", name, end_of(range, 0));
    if (!is_one_value(range)) fprintf(stream, " to %.6g", end_of(range, 1));
}

void print_plate(FILE *stream, const json_t *report) {
    const json_t *plate = json_object_get(report, "plate");
    if (!json_is_true(json_object_get(plate, "varies"))) return;
    print_range(stream, "Plate       rigidity ", json_object_get(plate, "rigidity_range"));
    const json_t *foundation = json_object_get(plate, "foundation_range");
    if (end_of(foundation, 1) > 0) print_range(stream, ", foundation ", foundation);
    const size_t openings = json_array_size(json_object_get(plate, "openings"));
    const double missing = json_number_of(plate, "missing_cells");
    if (openings > 0)
        fprintf(stream, ", %zu opening%s of %.0f cell%s", openings, openings == 1 ? "" : "s",
                missing, missing == 1 ? "" : "s");
    fputc('\n', stream);
    const json_t *widths = json_object_get(plate, "width_ranges");
    if (is_one_value(json_array_get(widths, 0)) && is_one_value(json_array_get(widths, 1))) return;
    print_range(stream, "Cells       widths ", json_array_get(widths, 0));
    print_range(stream, " in x, and ", json_array_get(widths, 1));
    fputs(" in y\n", stream);
}
