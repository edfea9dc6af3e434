/* A quantity's least and greatest value: first at the nodes, then between them. */
#include <math.h>

#include "api/data/pass.h"
#include "api/results/at_nodes.h"
#include "api/results/readings.h"
#include "fem/cell_map.h"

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

typedef struct {
    const bh_solver *solver;
    const Quantity *quantity; /* NULL for the solution itself */
    Tiling tiles;
    Summit *summits;
} Scan;

static Box nodes_of(const Scan *job, int64_t index) {
    return mesh_owned_nodes(&job->solver->mesh, box_tile(&job->tiles, index));
}

static Footprint footprint(const void *scan, int64_t index) {
    const Scan *job = scan;
    if (!job->quantity) return (Footprint){.read = nodes_of(job, index)};
    return (Footprint){.read =
                           bh_nodes_for_quantity(&job->solver->mesh, box_tile(&job->tiles, index))};
}

/* The results are the two heights, and then their places in the tile. */
static bh_status scan_tile(const void *scan, const Tile *tile, bh_error *error) {
    (void)error;
    const Scan *job = scan;
    Box nodes = nodes_of(job, tile->index);
    const double *bounds[2] = {tile->scratch->nodal, tile->scratch->nodal};
    if (job->quantity)
        bh_bounds_at_nodes(job->solver, job->quantity, box_tile(&job->tiles, tile->index), nodes,
                           tile->scratch, bounds);
    double least = INFINITY, greatest = -INFINITY;
    int64_t at[2] = {0, 0}, count = box_volume(nodes);
    for (int64_t i = 0; i < count; i++) {
        if (bounds[0][i] < least) least = bounds[0][at[0] = i];
        if (bounds[1][i] > greatest) greatest = bounds[1][at[1] = i];
    }
    for (int end = 0; end < 2; end++) {
        tile->results[end] = end ? greatest : -least;
        tile->results[2 + end] = at[end];
    }
    return BH_OK;
}

static void keep_summits(void *scan, int64_t index, const wide *results) {
    Scan *job = scan;
    Box nodes = nodes_of(job, index);
    int64_t row = box_extent(nodes, 0), plane = row * box_extent(nodes, 1);
    if (row == 0 || plane == 0) return;
    for (int end = 0; end < 2; end++) {
        int64_t at = (int64_t)results[2 + end];
        int64_t z = nodes.lo[2] + at / plane, y = nodes.lo[1] + at % plane / row;
        int64_t x = nodes.lo[0] + at % row;
        keep_higher(job->summits + end,
                    (Summit){(double)results[end], {(double)z, (double)y, (double)x}});
    }
}

static void scan_nodes(bh_solver *solver, bh_quantity name, const Quantity *quantity,
                       Summit summits[2]) {
    bool as_stored = name == BH_DEFLECTION && !mesh_has_openings(&solver->mesh);
    Scan job = {solver, as_stored ? NULL : quantity,
                bh_host_tiles(&solver->mesh, solver->mg.level->cells), summits};
    Pass pass = {job.tiles.count,
                 true,
                 source_of(solver, quantity),
                 .job = &job,
                 .footprint = footprint,
                 .work = scan_tile,
                 .collect = keep_summits};
    (void)bh_run_pass(solver, &pass, NULL); /* the device keeps a failure */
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

/* The mean distance between nodes in the cell below a node, and in the cell above. */
static void find_steps(const Mesh *mesh, int axis, int64_t node, double steps[2]) {
    const Axis *along = &mesh->axis[axis];
    for (int above = 0; above < 2; above++)
        steps[above] =
            (along->lines ? (double)axis_width(along, floor_div(node - !above, mesh->degree))
                          : mesh_spacing(mesh, axis)) /
            mesh->degree;
}

/* Moves to the highest point of a shrinking stencil. It ignores a gain below `noise`, so that the
 * centre of a symmetric plate stays exactly there. */
static bh_status climb(bh_solver *solver, const Summit *start, double sign, double noise,
                       bh_reading *best, bh_error *error) {
    const Mesh *mesh = &solver->mesh;
    int count = mesh->dim == 2 ? 9 : MOST_NEIGHBOURS;
    double steps[3][2] = {{0}};
    for (int a = 0; a < mesh->dim; a++) find_steps(mesh, a, (int64_t)start->node[2 - a], steps[a]);
    /* Where rigidities meet or u jumps, the summit is one side's value and no reading. */
    if (mesh->varies || mesh->discontinuous) BH_TRY(bh_take_readings(solver, 1, best, error));
    const bh_reading first = *best;
    for (int halving = 1; halving <= HALVINGS; halving++) {
        bh_reading around[MOST_NEIGHBOURS];
        for (int n = 0; n < count; n++) {
            around[n] = *best;
            for (int a = 0, digits = n; a < mesh->dim; a++, digits /= 3) {
                bool above = best->point[a] == first.point[a] ? digits % 3 == 2
                                                              : best->point[a] > first.point[a];
                double step = ldexp(steps[a][above], -halving);
                double x = best->point[a] + (digits % 3 - 1) * step;
                around[n].point[a] =
                    fmin(fmax(x, mesh->axis[a].origin), mesh->axis[a].origin + mesh->axis[a].size);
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
    arguments.status = bh_quantity_of(solver, name, &quantity, &arguments.cause);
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
        BH_TRY(climb(solver, summits + end, sign, noise, extremes + end, error));
    }
    return BH_OK;
}
