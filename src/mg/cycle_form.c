#include "mg/cycle_form.h"

#include <math.h>

#include "fem/cell_map.h"
#include "mg/restraint/motions.h"

/* Enough to make a free plate's matrix definite, and too little to change how it bends. */
static double least_foundation(const Form *form, const Mesh *mesh) {
    double tension = INFINITY;
    for (int a = 0; a < mesh->dim; a++) tension = fmin(tension, form->tension[a]);
    return 0.1 * bh_unit_foundation(form, mesh, tension);
}

Form bh_cycle_form(const Form *system, const Mesh *mesh) {
    Form cycle = *system;
    /* A coarse mesh might buckle where the plate does not. */
    FOR_AXES (a) cycle.tension[a] = fmax(cycle.tension[a], 0);
    if (mesh->varies) return cycle;
    cycle.foundation = 0;
    double least = bh_rigid_motion(&cycle, mesh) ? least_foundation(system, mesh) : 0;
    cycle.foundation = fmax(system->foundation, least);
    return cycle;
}

Weights bh_cycle_weights(const Form *system, const Mesh *mesh) {
    Form cycle = bh_cycle_form(system, mesh);
    Weights weights = bh_form_weights(&cycle, mesh);
    wide scale = bh_form_weights(system, mesh).scale, ratio = weights.scale / scale;
    weights.scale = scale;
    for (AxisWeights *axis = weights.axis; axis < weights.axis + mesh->dim; axis++) {
        axis->bending *= ratio;
        axis->tension *= ratio;
        axis->twist *= sqrtl(ratio);
        axis->foundation *= ratio;
    }
    return weights;
}

/* What a part lacks. Its softest cells count, since a stiffer one would change how they bend. */
static double missing_foundation(const Form *cycle, const Part *part) {
    Form own = bh_part_form(cycle, part), bare = own;
    bare.foundation = 0;
    if (!bh_rigid_motion(&bare, &part->box)) return 0;
    own.rigidity = part->series_rigidity;
    return fmax(0, least_foundation(&own, &part->box) - own.foundation);
}

const double *bh_invert_coarsest(Store *store, Assembled level) {
    const Form *form = level.form;
    double most = 0;
    for (int p = 0; p < form->parts->count; p++)
        most = fmax(most, missing_foundation(form, &form->parts->part[p]));
    if (most == 0) return bh_invert_level(store, level);

    Mesh mesh = *level.mesh;
    CellMap map = *mesh.map;
    Form bedded = *form;
    Weights weights = *level.weights;
    bedded.foundation += most;
    FOR_AXES (a)
        weights.axis[a].foundation = (wide)bedded.foundation * mesh_spacing(&mesh, 0) *
                                     mesh_spacing(&mesh, 1) / weights.scale;
    map.cell = bh_store_host(store, box_volume(map.cells), sizeof *map.cell);
    if (!map.cell) return NULL;
    for (int64_t y = map.cells.lo[1]; y < map.cells.hi[1]; y++) {
        for (int64_t x = map.cells.lo[0]; x < map.cells.hi[0]; x++) {
            const PartBlock *block = bh_block_of_cell(form->parts, &mesh, x, y);
            double added = block ? missing_foundation(form, &form->parts->part[block->part]) : 0;
            *map_cell(&map, x, y) = *map_cell(mesh.map, x, y);
            map_cell(&map, x, y)->foundation =
                (cell_foundation(form, &mesh, x, y) + added) / bedded.foundation;
        }
    }
    mesh.map = &map;
    return bh_invert_level(store, (Assembled){level.basis, &bedded, &weights, &mesh});
}
