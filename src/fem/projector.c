/* Lays windows over a mesh, and sets the limit on the work in them. */
#include <math.h>

#include "fem/projection.h"

double bh_unit_width(const Mesh *mesh, int axis, int64_t cell) {
    return axis_relative_width(&mesh->axis[axis], cell) / (double)mesh->axis[axis].cells;
}

int64_t bh_windows_in_cell(const Projector *projector, int axis, int64_t cell) {
    const Survey *survey = projector->survey;
    if (!survey->field.spans[axis]) return 1;
    const Axis *along = &projector->mesh->axis[axis];
    return (int64_t)ceil(axis_relative_width(along, cell) /
                         ((double)along->cells * WINDOW_WIDTH * survey->zone));
}

/* Adds to each zone of one direction the windows that lie in it, or their parts that do. */
static void spread_windows(const Projector *p, int axis, double density[ZONES_2D]) {
    const Axis *along = &p->mesh->axis[axis];
    int zones = (int)lround(1 / p->survey->zone);
    for (int z = 0; z < zones && !along->lines; z++)
        density[z] = (double)(along->cells * bh_windows_in_cell(p, axis, 0)) / zones;
    for (int64_t cell = 0; cell < along->cells && along->lines; cell++) {
        double lo = (along->lines[cell] - along->origin) / along->size * zones,
               width = bh_unit_width(p->mesh, axis, cell) * zones;
        for (int z = (int)lo; z < zones && z < lo + width; z++)
            density[z] += (double)bh_windows_in_cell(p, axis, cell) *
                          (fmin(z + 1 - lo, width) - fmax(z - lo, 0)) / width;
    }
}

/* Without a rough zone, those of the zone that has the most. */
static double count_rough_windows(const Projector *p) {
    double density[3][ZONES_2D] = {{0}}, densest = 1;
    FOR_AXES (a) {
        double most = 0;
        if (p->survey->field.spans[a])
            spread_windows(p, a, density[a]);
        else
            density[a][0] = 1;
        for (int z = 0; z < ZONES_2D; z++) most = fmax(most, density[a][z]);
        densest *= most;
    }
    return p->survey->rough_zones > 0 ? bh_sum_over_rough(p->survey, density) : densest;
}

void bh_make_projector(Projector *projector, const Survey *survey, const Basis *basis,
                       const Mesh *mesh) {
    Projector *p = projector;
    *p = (Projector){survey, mesh, bh_adaptive_rule(basis), .values = 1, .weight = {1}};
    const Quadrature *gauss = &basis->at_gauss.rule;
    double gauss_points = 1;
    FOR_AXES (a) {
        if (!survey->field.spans[a]) continue;
        gauss_points *= (double)mesh->axis[a].cells * gauss->count;
        for (int i = p->values * gauss->count - 1; i >= 0; i--)
            p->weight[i] = p->weight[i % p->values] * (double)gauss->weight[i / p->values];
        p->values *= gauss->count;
    }
    static const double evaluations[4] = {0, 1e6, 4e7, 4e8}; /* by dimension */
    p->evaluations = evaluations[survey->field.dim] + 20 * gauss_points;
    /* One small body marks up to 27 zones, yet may lie in a single window. */
    if (survey->field.dim == 3 && survey->rough_zones <= 27) p->evaluations *= 5;
    p->rough_share = fmax(survey->rough_zones, 1) / survey->zones;
    p->rough_windows = count_rough_windows(p);
}
