#include "api/shapes/outline.h"

#include <stdlib.h>

#include "api/maps/checks.h"
#include "api/shapes/on_plate.h"

typedef struct {
    const bh_options *options;
    const bh_shape *shape;
    Mesh mesh;
    CellMap map;
} Outline;

static Interval side_of(const bh_opening *opening, int axis) {
    return (Interval){opening->from[axis], opening->to[axis]};
}

static Interval extent_of(const bh_shape *shape, int axis) {
    if (shape->kind != BH_SHAPE_DISC) return interval_between(shape->from[axis], shape->to[axis]);
    return (Interval){shape->centre[axis] - shape->radius, shape->centre[axis] + shape->radius};
}

/* A line along a periodic end rests on the cells at the other end, too. */
static bool is_near(const Outline *outline, const bh_opening *opening) {
    for (int a = 0; a < 2; a++) {
        Interval common = interval_intersect(side_of(opening, a), extent_of(outline->shape, a));
        if (common.lo > common.hi + bh_edge_slack(&outline->mesh, a) &&
            !mesh_is_periodic(&outline->mesh, a))
            return false;
    }
    return true;
}

static int compare_numbers(const void *one, const void *other) {
    double a = *(const double *)one, b = *(const double *)other;
    return (a > b) - (a < b);
}

/* Returns whether any opening is near. */
static bool draw_lines(Outline *outline, int axis, double *lines) {
    const bh_options *options = outline->options;
    Axis *along = &outline->mesh.axis[axis];
    double end = along->origin + along->size, slack = bh_edge_slack(&outline->mesh, axis);
    int64_t count = 1, cells = 0;
    for (int64_t n = 0; n < options->opening_count; n++) {
        if (!is_near(outline, options->openings + n)) continue;
        lines[count++] = options->openings[n].from[axis];
        lines[count++] = options->openings[n].to[axis];
    }
    lines[0] = along->origin;
    qsort(lines + 1, count - 1, sizeof *lines, compare_numbers);
    for (int64_t n = 1; n < count; n++)
        if (lines[n] > lines[cells] + slack && lines[n] < end - slack) lines[++cells] = lines[n];
    lines[++cells] = end;
    along->cells = cells;
    along->lines = lines;
    return count > 1;
}

static void cut_out(const Outline *outline, const bh_opening *opening) {
    Range cells[2];
    for (int a = 0; a < 2; a++)
        cells[a] = (Range){bh_nearest_line(&outline->mesh.axis[a], opening->from[a]),
                           bh_nearest_line(&outline->mesh.axis[a], opening->to[a])};
    for (int64_t y = cells[1].lo; y < cells[1].hi; y++)
        for (int64_t x = cells[0].lo; x < cells[0].hi; x++)
            map_cell(&outline->map, x, y)->rigidity = 0;
}

static void fill_map(const Outline *outline) {
    const CellMap *map = &outline->map;
    const Axis *axis = outline->mesh.axis;
    for (int64_t y = 0; y < axis[1].cells; y++)
        for (int64_t x = 0; x < axis[0].cells; x++) map_cell(map, x, y)->rigidity = 1;
    for (int64_t n = 0; n < outline->options->opening_count; n++)
        if (is_near(outline, outline->options->openings + n))
            cut_out(outline, outline->options->openings + n);
    for (int64_t y = -1; y <= axis[1].cells; y++)
        for (int64_t x = -1; x <= axis[0].cells; x++)
            map_cell(map, x, y)->rigidity =
                map_cell(map, axis_original(axis, x), axis_original(axis + 1, y))->rigidity;
}

/* Returns false if there is no memory for it. */
static bool measure_in(Outline *outline, wide *on_plate) {
    const Axis *axis = outline->mesh.axis;
    CellMap *map = outline->mesh.map = &outline->map;
    map->cells = (Box){{-1, -1, 0}, {axis[0].cells + 1, axis[1].cells + 1, 1}};
    map->has_openings = true;
    map->cell = calloc(box_volume(map->cells), sizeof *map->cell);
    if (!map->cell) return false;
    fill_map(outline);
    *on_plate = bh_shape_on_plate(&outline->mesh, outline->shape, mesh_cells(&outline->mesh));
    free(map->cell);
    return true;
}

bh_status bh_shape_in_outline(const bh_options *options, const bh_shape *shape, wide in_box,
                              wide *on_plate, bh_error *error) {
    *on_plate = in_box;
    Outline outline = {options, shape, .mesh = bh_mesh_of(options)};
    int64_t most = 2 * options->opening_count + 2;
    double *lines = malloc(2 * most * sizeof *lines);
    bool has_room = lines != NULL;
    if (has_room && draw_lines(&outline, 0, lines) && draw_lines(&outline, 1, lines + most))
        has_room = measure_in(&outline, on_plate);
    free(lines);
    if (has_room) return BH_OK;
    return BH_FAIL(error, BH_OUT_OF_MEMORY,
                   "there is no memory to measure a load among the openings; use fewer of them");
}
