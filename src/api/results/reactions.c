/* A face's reaction is the residual of the equations of its nodes. */
#include <math.h>

#include "api/data/held.h"
#include "api/data/pass.h"
#include "api/results/fluxes.h"
#include "api/results/held_terms.h"
#include "mg/restraint/restraint.h"

/* The iteration leaves small forces on the unknowns, too. The faces take them by the inverse
 * squares of their distances. That tests the equation with smooth functions whose sum is 1: the
 * balance is exact, and the rough part of the algebraic error drops out. */
typedef struct {
    const bh_solver *solver;
    Tiling tiles;
} Leftover;

/* Which takes them if no face is held. */
enum { FOUNDATION = FACES };

static Footprint footprint(const void *job, int64_t index) {
    return (Footprint){.read = box_tile(&((const Leftover *)job)->tiles, index)};
}

static double nearness(const bh_solver *solver, int face, int64_t node) {
    const Mesh *mesh = &solver->mesh;
    int axis = face / 2, end = face % 2, k = mesh->degree;
    if (axis >= mesh->dim || mesh_is_open(mesh, axis, end)) return 0;
    int stride = mesh_cell_stride(mesh);
    int64_t steps = end ? mesh_nodes(mesh).hi[axis] - 1 - node : node, cells = steps / stride;
    /* Poisson's element has unknowns on the face itself. */
    double distance = fmax((double)(cells + solver->basis.node[steps % stride]), 1e-6) *
                      (mesh_spacing(mesh, axis) / mesh->axis[0].size);
    const Axis *along = &mesh->axis[axis];
    if (along->lines)
        distance = (double)(axis_coordinate(along, node / k, solver->basis.node[node % k]) -
                            along->lines[end * along->cells]) /
                   mesh->axis[0].size;
    return 1 / (distance * distance);
}

static bh_status share_tile(const void *job, const Tile *tile, bh_error *error) {
    (void)error;
    const bh_solver *solver = ((const Leftover *)job)->solver;
    Box nodes = tile->nodes.read;
    double near[FACES][TILE_POINTS] = {{0}}, any = 0;
    for (int face = 0; face < FACES; face++) {
        for (int64_t i = 0; i < box_extent(nodes, face / 2); i++)
            near[face][i] = nearness(solver, face, nodes.lo[face / 2] + i);
        any += near[face][0];
    }
    const double *row = tile->scratch->nodal;
    if (any == 0) {
        tile->results[FOUNDATION] = bh_sum_over(row, nodes, nodes);
        return BH_OK;
    }
    int64_t length = box_extent(nodes, 0);
    for (int64_t z = 0; z < box_extent(nodes, 2); z++) {
        for (int64_t y = 0; y < box_extent(nodes, 1); y++, row += length) {
            double others = near[2][y] + near[3][y] + near[4][z] + near[5][z];
            double lower = 0, upper = 0, sum = 0;
#pragma omp simd reduction(+ : lower, upper, sum) simdlen(8)
            for (int64_t x = 0; x < length; x++) {
                double share = row[x] / (near[0][x] + near[1][x] + others);
                lower += share * near[0][x];
                upper += share * near[1][x];
                sum += share;
            }
            tile->results[0] += lower;
            tile->results[1] += upper;
            for (int face = 2; face < FACES; face++)
                tile->results[face] += sum * near[face][face < 4 ? y : z];
        }
    }
    return BH_OK;
}

/* A support near a face pushes on that face's nodes, too. */
static void add_support_to_faces(const bh_solver *solver, int index, wide faces[FACES]) {
    const Mesh *mesh = &solver->mesh;
    const Restraint *re = solver->system->restraint;
    const Stencil *stencil = &re->points.stencil[index];
    for (int j = 0; j <= mesh->degree; j++) {
        for (int i = 0; i <= mesh->degree; i++) {
            int64_t x = stencil->node[0][i], y = stencil->node[1][j];
            Box node = {{x, y, 0}, {x + 1, y + 1, 1}};
            double weight = stencil->weight[0][i] * stencil->weight[1][j];
            bh_sum_held(mesh, &weight, node, box_intersect(node, solver->system->b.nodes),
                        re->found[index], faces);
        }
    }
}

/* Leaves in q the forces on the unknowns that nothing carries. */
static void find_leftover(bh_solver *solver) {
    System *system = solver->system;
    Restraint *re = system->restraint;
    bool apart = re && solver->bending != &system->x;
    bh_system_apply(system, apart ? &re->z : &system->x, &system->b, &system->q);
    if (re) bh_subtract_reactions(system, &system->q);
    for (int j = 0; apart && j < re->motions; j++)
        bh_system_combine(system, -re->bedding[j] * re->found[re->supports + j] / re->scale,
                          &re->mean[j], 1, &system->q);
}

static void find_reactions(bh_solver *solver, double sums[FACES + 1]) {
    System *system = solver->system;
    find_leftover(solver);
    const int64_t most[3] = {TILE_POINTS, TILE_POINTS, TILE_VALUES / (TILE_POINTS * TILE_POINTS)};
    Leftover job = {solver, box_tiling(system->level->unknowns, most)};
    Pass pass = {job.tiles.count,   true, &system->q, .job = &job, .footprint = footprint,
                 .work = share_tile};
    (void)bh_run_pass(solver, &pass, NULL); /* the device keeps a failure */

    Weights weights = bh_form_weights(&solver->form, &solver->mesh);
    wide elastic[FACES] = {0}, bedded = 0;
    bool varies = solver->mesh.varies;
    if (solver->mesh.discontinuous)
        bh_subtract_fluxes(solver, elastic);
    else
        (varies ? bh_apply_held_terms : bh_apply_held_rows)(solver, &weights, solver->bending,
                                                            elastic);
    bh_correct_held_corners(solver, solver->bending, elastic);
    for (int n = 0; n < solver->options.support_count; n++)
        add_support_to_faces(solver, n, elastic);
    for (int face = 0; face < FACES; face++)
        sums[face] =
            (double)(solver->held_loads[face] - elastic[face] + weights.scale * pass.sums[face]);
    if (solver->form.foundation > 0)
        bedded = varies ? bh_integrate_foundation(solver, &system->x)
                        : solver->form.foundation * bh_integrate_vector(solver, &system->x);
    /* Soft motions are solved for, and leave only the rounding of the matrix. */
    if (solver->bending == &system->x) bedded += weights.scale * pass.sums[FOUNDATION];
    sums[FOUNDATION] = (double)bedded;
    bh_team_sum(&solver->team, sums, FACES + 1);
}

static double unbalanced_force(const bh_solver *solver, const double sums[FACES + 1]) {
    double force = solver->total_force;
    for (int n = 0; n <= FACES; n++) force -= sums[n];
    for (int n = 0; n < solver->options.support_count; n++)
        force -= solver->system->restraint->found[n];
    return force;
}

/* In very narrow or stiff cells the operator's rounding blurs the leftover, but its sum is known.
 */
static void share_imbalance(double imbalance, double sums[FACES + 1]) {
    double magnitude = 0;
    for (int n = 0; n <= FACES; n++) magnitude += fabs(sums[n]);
    for (int n = 0; n <= FACES && magnitude > fabs(imbalance); n++)
        sums[n] += imbalance * (fabs(sums[n]) / magnitude);
}

double bh_get_imbalance(const bh_solver *solver) {
    return solver ? solver->imbalance : NAN;
}

bh_status bh_get_reactions(bh_solver *solver, bh_reactions *reactions, bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_collective(solver, error));
    Arguments arguments = {0};
    arguments.status = bh_check_pointer(reactions, "place for the reactions", &arguments.cause);
    BH_TRY(bh_agree_on_arguments(solver, &arguments, "arguments", error));
    double sums[FACES + 1];
    find_reactions(solver, sums);
    solver->imbalance = unbalanced_force(solver, sums);
    if (solver->mesh.varies) share_imbalance(solver->imbalance, sums);
    for (int face = 0; face < FACES; face++) reactions->face[face / 2][face % 2] = sums[face];
    reactions->foundation = sums[FOUNDATION];
    return bh_conclude(solver, BH_OK, &arguments.cause, error);
}
