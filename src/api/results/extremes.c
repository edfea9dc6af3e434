/* A quantity's least and greatest value: first at the nodes, then between them. */
#include <math.h>

#include "api/results/readings.h"

enum { HALVINGS = 10, MOST_NEIGHBOURS = 27 };

/* A height is the value for a maximum, and its negative for a minimum. */
typedef struct {
    double height;
    double node[3]; /* z first; doubles, for the team's reductions */
} Summit;

/* Of equal heights the first node in memory wins, on any partition. */
static void keep_higher(Summit *best, Summit other) {
    int a = 0;
    while (a < 2 && other.node[a] == best->node[a]) a++;
    if (other.height > best->height ||
        (other.height == best->height && other.node[a] < best->node[a]))
        *best = other;
}

static void scan_tile(const double *values, Box nodes, Summit summits[2]) {
    int64_t row = box_extent(nodes, 0), plane = row * box_extent(nodes, 1), at[2] = {0, 0};
    if (row == 0 || plane == 0) return;
    double least = values[0], greatest = values[0];
    for (int64_t i = 1; i < plane * box_extent(nodes, 2); i++) {
        if (values[i] < least) least = values[at[0] = i];
        if (values[i] > greatest) greatest = values[at[1] = i];
    }
    for (int end = 0; end < 2; end++) {
        int64_t z = nodes.lo[2] + at[end] / plane, y = nodes.lo[1] + at[end] % plane / row;
        int64_t x = nodes.lo[0] + at[end] % row;
        keep_higher(summits + end,
                    (Summit){end ? greatest : -least, {(double)z, (double)y, (double)x}});
    }
}

static void scan_nodes(bh_solver *solver, bh_quantity name, const Quantity *quantity,
                       Summit summits[2]) {
    Multigrid *mg = &solver->mg;
    Tiling tiles = bh_host_tiles(&solver->mesh, mg->level->cells);
    for (int64_t t = 0; t < tiles.count; t++) {
        Box tile = box_tile(&tiles, t), nodes = mesh_owned_nodes(&solver->mesh, tile);
        const double *values = solver->scratch->nodal;
        if (name == BH_DEFLECTION)
            mg->backend->read(mg->device, &solver->system->x, nodes, solver->scratch->nodal);
        else
            values = bh_quantity_at_nodes(solver, quantity, tile, nodes);
        scan_tile(values, nodes, summits);
    }
}

static Summit highest_of_all_ranks(Team *team, Summit own) {
    Summit best = own;
    bh_team_max(team, &best.height, 1);
    bool in_the_running = own.height == best.height;
    FOR_AXES (a) {
        double negative = in_the_running ? -own.node[a] : -INFINITY;
        bh_team_max(team, &negative, 1);
        best.node[a] = -negative;
        in_the_running &= own.node[a] == best.node[a];
    }
    return best;
}

/* Moves to the highest point of a shrinking stencil. It ignores a gain below `noise`, so that the
 * centre of a symmetric plate stays exactly there. */
static bh_status climb(bh_solver *solver, double sign, double noise, bh_reading *best,
                       bh_error *error) {
    const Mesh *mesh = &solver->mesh;
    int count = mesh->dim == 2 ? 9 : MOST_NEIGHBOURS;
    for (int halving = 1; halving <= HALVINGS; halving++) {
        bh_reading around[MOST_NEIGHBOURS];
        for (int n = 0; n < count; n++) {
            around[n] = *best;
            for (int a = 0, digits = n; a < mesh->dim; a++, digits /= 3) {
                double step = ldexp(mesh_spacing(mesh, a) / mesh->degree, -halving);
                double x = best->point[a] + (digits % 3 - 1) * step;
                around[n].point[a] =
                    fmin(fmax(x, mesh->origin[a]), mesh->origin[a] + mesh->size[a]);
            }
        }
        BH_TRY(bh_take_readings(solver, count, around, error));
        for (int n = 0; n < count; n++)
            if (sign * (around[n].value - best->value) > noise) *best = around[n];
    }
    return BH_OK;
}

bh_status bh_find_extremes(bh_solver *solver, bh_quantity name, bh_reading extremes[2],
                           bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_collective(solver, error));
    Quantity quantity;
    Arguments arguments = {0};
    arguments.status = bh_quantity_of(&solver->options, name, &quantity, &arguments.cause);
    if (arguments.status == BH_OK)
        arguments.status = bh_check_pointer(extremes, "array of two readings", &arguments.cause);
    digest_number(&arguments, name);
    BH_TRY(bh_agree_on_arguments(solver, &arguments, "quantities", error));
    Summit summits[2] = {{.height = -INFINITY}, {.height = -INFINITY}};
    scan_nodes(solver, name, &quantity, summits);
    for (int end = 0; end < 2; end++)
        summits[end] = highest_of_all_ranks(&solver->team, summits[end]);
    double noise = 1e-11 * fmax(summits[0].height, summits[1].height);
    for (int end = 0; end < 2; end++) {
        double sign = end ? 1 : -1;
        extremes[end] = (bh_reading){name, .value = sign * summits[end].height, .mesh_error = NAN};
        for (int a = 0; a < solver->mesh.dim; a++)
            extremes[end].point[a] =
                bh_get_coordinate(solver, a, (int64_t)summits[end].node[2 - a]);
        BH_TRY(climb(solver, sign, noise, extremes + end, error));
    }
    return BH_OK;
}
