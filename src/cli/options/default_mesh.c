#include "cli/options/default_mesh.h"

#include "cli/options/mesh.h"
#include "io/failure.h"
#include "io/nodes.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_DEFAULT_DOFS = 2500000, MAX_VARYING_DOFS = 400000, LEAST_DEFAULT_CELLS = 4 };

/* Of the mesh from which --accuracy starts. */
enum { FIRST_DOFS = 4000 };

/* A line this near a pixel's edge, in pixels, is on it. */
static const double ON_EDGE = 1e-3;

/* 2^level cells along the longest side, and about square ones across it. */
static tuple square_cells(const tuple *size, int level) {
    double longest = 0;
    for (int axis = 0; axis < size->count; axis++) longest = fmax(longest, size->entry[axis]);
    tuple cells = *size;
    for (int axis = 0; axis < size->count; axis++) {
        const double ideal = fmax(ldexp(size->entry[axis] / longest, level),
                                  fmin(ldexp(1, level), LEAST_DEFAULT_CELLS));
        /* Three leading bits keep most coarser meshes nested, and the aspect within an eighth. */
        const double unit = fmax(ldexp(1, ilogb(ideal) - 2), 1);
        cells.entry[axis] = round(ideal / unit) * unit;
    }
    return cells;
}

static double dofs_of(tuple cells, const bh_options *solver) {
    double dofs = 1;
    for (int axis = 0; axis < cells.count; axis++) dofs *= nodes_along(solver, cells.entry[axis]);
    return dofs;
}

static void choose_square_cells(solve_settings *settings) {
    const tuple *size = &settings->size;
    const double most = settings->accuracy > 0    ? FIRST_DOFS
                        : settings_vary(settings) ? MAX_VARYING_DOFS
                                                  : MAX_DEFAULT_DOFS;
    int level = 1;
    while (dofs_of(square_cells(size, level + 1), &settings->solver) <= most) level++;
    settings->cells = square_cells(size, level);
    bool is_cube = true;
    for (int axis = 0; axis < size->count; axis++) {
        double *cells = &settings->cells.entry[axis];
        is_cube &= *cells == ldexp(1, level);
        if (settings->default_halvings > 0)
            *cells = fmax(ceil(ldexp(*cells, -settings->default_halvings)), LEAST_DEFAULT_CELLS);
    }
    if (is_cube) settings->level = level - settings->default_halvings;
}

/* As wide as the other direction's cells are on average. */
static void match_breaks(solve_settings *settings) {
    const int given = settings->lines.along[1] != NULL;
    const double *size = settings->size.entry;
    const double cells = (double)bh_lines_cells(settings->lines.along[given]);
    const double across = round(cells * size[!given] / size[given]);
    const double bounded = fmin(fmax(across, LEAST_DEFAULT_CELLS), fmax(cells, 1024));
    settings->cells = (tuple){2, {bounded, bounded}};
}

/* Lines `width` apart from `edge` on, in a box that may end between two of them. */
static bh_status follow_edges(solve_settings *settings, int axis, double edge, double width,
                              bh_error *error) {
    const double low = settings->origin.entry[axis], high = low + settings->size.entry[axis];
    const double from = (low - edge) / width, to = (high - edge) / width;
    const double first = floor(from + ON_EDGE), cells = fmax(ceil(to - ON_EDGE) - first, 1);
    settings->cells.entry[axis] = cells;
    if (from - first < ON_EDGE && first + cells - to < ON_EDGE) return BH_OK;
    double *lines = allocate_or_abort(((size_t)cells + 1) * sizeof *lines);
    for (int64_t n = 1; n < (int64_t)cells; n++) lines[n] = edge + (first + (double)n) * width;
    lines[0] = low;
    lines[(int64_t)cells] = high;
    const bh_status status =
        bh_lines_given(lines, (int64_t)cells, &settings->lines.along[axis], error);
    free(lines);
    return status;
}

/* A large map gets a cell per pixel and a low degree, and a small one several cells per pixel. */
static bh_status follow_pixels(solve_settings *settings, const bh_raster *raster, bh_error *error) {
    const bool refines = settings->accuracy > 0;
    const double most =
        refines ? FIRST_DOFS : ldexp(MAX_VARYING_DOFS, -2 * settings->default_halvings);
    tuple pixels = {.count = 2};
    for (int axis = 0; axis < 2; axis++)
        pixels.entry[axis] =
            fmin(settings->size.entry[axis] / raster->step[axis], (double)raster->count[axis]);
    int *degree = &settings->solver.degree;
    while (!options_given(&settings->options, "degree") && *degree > 2 + refines &&
           dofs_of(pixels, &settings->solver) > most)
        --*degree;
    double parts[2] = {1, 1};
    for (;;) {
        const int wider = raster->step[1] / parts[1] > raster->step[0] / parts[0];
        pixels.entry[wider] *= 2;
        if (dofs_of(pixels, &settings->solver) > most) break;
        parts[wider] *= 2;
    }
    const bool is_oblong = raster->step[0] == raster->step[1] && parts[0] > parts[1];
    if (is_oblong) parts[0] = parts[1];
    settings->cells.count = 2;
    for (int axis = 0; axis < 2; axis++) {
        const double step = raster->step[axis];
        const double edge = raster->first[axis] - (raster->registration == BH_PIXELS) * step / 2;
        TRY(follow_edges(settings, axis, edge, step / parts[axis], error));
    }
    return BH_OK;
}

bh_status default_mesh_choose(solve_settings *settings, bh_error *error) {
    const bh_grid_file *grid = plate_finest_grid(&settings->plate);
    if (settings->lines.along[0] || settings->lines.along[1])
        match_breaks(settings);
    else if (grid)
        return follow_pixels(settings, bh_grid_file_raster(grid), error);
    else
        choose_square_cells(settings);
    return BH_OK;
}
