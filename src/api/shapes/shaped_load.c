/* Adds a patch, a disc or a line to the right-hand side. */
#include <string.h>

#include "api/data/data.h"
#include "api/data/held.h"
#include "api/data/lines.h"
#include "api/results/small_loads.h"
#include "api/shapes/figure.h"
#include "api/shapes/measure.h"
#include "api/shapes/patch.h"

/* A row of cells is added in strips of at most this many. */
enum { STRIP_CELLS = 1024 };
_Static_assert(STRIP_CELLS *MAX_NODES *MAX_NODES <= TILE_VALUES, "a strip must fit the scratch");

typedef struct {
    const Mesh *mesh;
    Lagrange basis;
    Profile side[3];
} Patch;

static bh_status integrate_side(void *factors, int axis, Box piece, Box within, double *line,
                                bh_error *error) {
    (void)error;
    const Patch *patch = factors;
    const Profile *side = patch->side + axis;
    Range owned = box_range(mesh_owned_nodes(patch->mesh, piece), axis);
    memset(line, 0, (owned.hi - owned.lo) * sizeof *line);
    for (int64_t c = max64(piece.lo[axis] - 1, within.lo[axis]);
         c < min64(piece.hi[axis], within.hi[axis]); c++) {
        Interval cell = ruler_cell(&side->ruler, c);
        double integrals[MAX_NODES] = {0};
        bh_lagrange_integrate(&patch->basis, cell,
                              interval_intersect(bh_profile_support(side), cell), 1, 1, integrals);
        for (int j = 0; j < patch->basis.count; j++) {
            int64_t node = c * mesh_cell_stride(patch->mesh) + j;
            if (node >= owned.lo && node < owned.hi) line[node - owned.lo] += integrals[j];
        }
    }
    return BH_OK;
}

static void add_patch(bh_solver *solver, System *system, const bh_shape *shape, Vector *target) {
    const Mesh *mesh = &system->matrix.mesh;
    Patch patch = {mesh, .basis = bh_lagrange_of(&solver->basis)};
    for (int a = 0; a < mesh->dim; a++) patch.side[a] = patch_profile(mesh, shape, a);
    ProductLoad load = {patch_cells(mesh, patch.side), shape->intensity, integrate_side,
                        .factors = &patch};
    (void)bh_assemble_product(solver, system, &load, target, NULL); /* cannot fail */
}

static void add_strip(bh_solver *solver, System *system, const Figure *figure,
                      const Lagrange *basis, Box cells, double factor, Vector *target) {
    const Mesh *mesh = &system->matrix.mesh;
    Box nodes = mesh_closure(mesh, cells);
    if (box_is_empty(box_intersect(nodes, system->b.nodes))) return;
    TileScratch *scratch = solver->scratch;
    int64_t row = box_extent(nodes, 0);
    memset(scratch->function, 0, box_volume(nodes) * sizeof(double));
    for (int64_t x = cells.lo[0]; x < cells.hi[0]; x++) {
        if (!figure_rests_on(figure, mesh, x, cells.lo[1])) continue;
        NodeIntegrals integrals = {{0}};
        figure->integrate(figure, basis, (int64_t[]){x, cells.lo[1]}, integrals);
        double *sums = scratch->function + (x - cells.lo[0]) * mesh_cell_stride(mesh);
        for (int j = 0; j < basis->count; j++)
            for (int i = 0; i < basis->count; i++) sums[j * row + i] += factor * integrals[j][i];
    }
    bh_add_to_right_side(solver, system, target, nodes, scratch->function);
}

/* Each rank takes the cells that touch its nodes. Strips start at global indices, so that sums are
 * the same on any partition. */
static void add_figure(bh_solver *solver, System *system, const bh_shape *shape, Vector *target) {
    const Mesh *mesh = &system->matrix.mesh;
    Box mine = mesh_grow(mesh, system->level->cells, uniform_reach(1, 0));
    Figure figure = figure_of(mesh, shape);
    Lagrange basis = bh_lagrange_of(&solver->basis);
    double factor = (double)(shape->intensity / system->level->scale);
    Range rows = range_intersect(figure_rows(&figure), box_range(mine, 1));
    for (int64_t y = rows.lo; y < rows.hi; y++) {
        Range cells = figure_cells_in_row(&figure, y);
        for (int64_t x = cells.lo; x < cells.hi; x += STRIP_CELLS) {
            Box strip = {{x, y, 0}, {min64(x + STRIP_CELLS, cells.hi), y + 1, 1}};
            add_strip(solver, system, &figure, &basis, box_intersect(strip, mine), factor, target);
        }
    }
}

static void add_shape(bh_solver *solver, System *system, const bh_shape *shape, Vector *target) {
    (shape->kind == BH_SHAPE_PATCH ? add_patch : add_figure)(solver, system, shape, target);
}

/* Coarse cells may reach into openings, so the finest level's load is then restricted. */
static void add_to_all_levels(bh_solver *solver, const bh_shape *shape) {
    System *finest = solver->system;
    if (solver->systems > 1 && mesh_has_openings(&solver->mesh)) {
        solver->mg.backend->zero(solver->mg.device, &finest->q);
        add_shape(solver, finest, shape, &finest->q);
        bh_spread_load(solver);
        return;
    }
    for (System *system = finest; system < finest + solver->systems; system++)
        add_shape(solver, system, shape, &system->b);
}

static void note_for_the_estimate(bh_solver *solver, const bh_shape *shape, double force) {
    bool round = shape->kind == BH_SHAPE_DISC;
    double centre[3] = {0};
    for (int a = 0; a < solver->mesh.dim; a++)
        centre[a] = round ? shape->centre[a] : (shape->from[a] + shape->to[a]) / 2;
    double across = round ? 2 * shape->radius
                          : hypot(shape->to[0] - shape->from[0], shape->to[1] - shape->from[1]);
    if (solver->mesh.dim == 3) across = hypot(across, shape->to[2] - shape->from[2]);
    bh_note_small_load(solver, centre, across / 2, force);
}

static void digest_shape(Arguments *arguments, const bh_shape *shape, int dim) {
    bh_digest(arguments, (double[]){shape->kind, shape->intensity}, 2);
    if (shape->kind == BH_SHAPE_DISC) {
        bh_digest(arguments, shape->centre, 2);
        digest_number(arguments, shape->radius);
    } else {
        bh_digest(arguments, shape->from, dim);
        bh_digest(arguments, shape->to, dim);
    }
}

bh_status bh_add_shaped_load(bh_solver *solver, const bh_shape *shape, bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_collective(solver, error));
    Measure measure = {0};
    Arguments arguments = {0};
    arguments.status = bh_measure_shape(&solver->mesh, shape, &measure, &arguments.cause);
    if (arguments.status == BH_OK) digest_shape(&arguments, shape, solver->mesh.dim);
    BH_TRY(bh_agree_on_arguments(solver, &arguments, "shapes", error));
    BH_TRY(bh_measure_on_plate(solver, shape, &measure, error));
    double force = (double)(measure.inside * shape->intensity);
    solver->total_force += force;
    if (shape->kind == BH_SHAPE_LINE && bh_boundary_takes(&solver->mesh, shape->from, shape->to)) {
        bh_give_to_boundary(solver, shape->from, shape->to, force);
    } else {
        add_to_all_levels(solver, shape);
        note_for_the_estimate(solver, shape, force);
    }
    return bh_conclude_data(solver, BH_OK, &arguments.cause, error);
}
