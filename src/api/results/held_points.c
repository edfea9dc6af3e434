#include "api/results/held_points.h"

#include <math.h>

static bool is_on_rigid_support(const bh_options *options, const double point[3]) {
    for (int64_t n = 0; n < options->support_count; n++) {
        const bh_support *support = &options->supports[n];
        if (isinf(support->stiffness) && support->point[0] == point[0] &&
            support->point[1] == point[1])
            return true;
    }
    return false;
}

bool bh_is_held_at_zero(const bh_solver *solver, const bh_reading *reading) {
    if (reading->quantity != BH_DEFLECTION || solver->mesh.discontinuous) return false;
    return is_on_rigid_support(&solver->options, reading->point) ||
           (bh_is_held(&solver->mesh, reading->point) && !solver->has_boundary_values);
}

bool bh_is_free_corner(const Mesh *mesh, const double point[2]) {
    for (int a = 0; a < 2; a++) {
        const Axis *axis = &mesh->axis[a];
        bool upper = point[a] >= axis->origin + axis->size;
        if ((!upper && point[a] > axis->origin) || axis->end[upper] != END_FREE) return false;
    }
    return true;
}
