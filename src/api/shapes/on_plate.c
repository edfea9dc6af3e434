#include "api/shapes/on_plate.h"

#include "api/shapes/patch.h"
#include "fem/plate_boxes.h"

wide bh_figure_in_cell(const Figure *figure, int64_t x, int64_t y) {
    static const Lagrange one = {1, .factor = {1}, .point = {0.5}, .weight = {1}, .mean = {1}};
    NodeIntegrals integrals = {{0}};
    figure->integrate(figure, &one, (int64_t[]){x, y}, integrals);
    return integrals[0][0];
}

static wide patch_on_plate(const Mesh *mesh, const bh_shape *patch, Box cells) {
    Profile side[3];
    FOR_AXES (a) side[a] = patch_profile(mesh, patch, a);
    cells = box_intersect(cells, patch_cells(mesh, side));
    wide sum = 0;
    FOR_PLATE_BOXES (box, mesh, cells) {
        wide area = 1;
        for (int a = 0; a < 2; a++)
            area *= interval_length(interval_intersect(
                bh_profile_support(side + a), ruler_cells(&side[a].ruler, box_range(box, a))));
        sum += area;
    }
    return sum;
}

wide bh_shape_on_plate(const Mesh *mesh, const bh_shape *shape, Box cells) {
    if (shape->kind == BH_SHAPE_PATCH) return patch_on_plate(mesh, shape, cells);
    Figure figure = figure_of(mesh, shape);
    Range rows = range_intersect(figure_rows(&figure), box_range(cells, 1));
    wide sum = 0;
    for (int64_t y = rows.lo; y < rows.hi; y++) {
        Range row = range_intersect(figure_cells_in_row(&figure, y), box_range(cells, 0));
        for (int64_t x = row.lo; x < row.hi; x++)
            if (figure_rests_on(&figure, mesh, x, y)) sum += bh_figure_in_cell(&figure, x, y);
    }
    return sum;
}
