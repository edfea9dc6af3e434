/* The sum of a group's rows is made of the sums of its parts' rows in the 1D factors of form.h. It
 * reaches two cells from the faces that hold the group. */
#include "api/data/data.h"
#include "api/data/held.h"
#include "fem/line_matrices.h"

/* FREE_VALUE and FREE_SLOPE are G and its transpose, named after what they take of the row. */
enum { MASS, TWIST, BEND, FREE_VALUE, FREE_SLOPE, FACTORS };
enum { ROW_LENGTH = 2 * MAX_DEGREE + 1, TILE_SIDE = 48 };

typedef struct {
    wide of[FACTORS];
} Entry;

typedef struct {
    bh_solver *solver;
    const Weights *weights;
    Entry end_row[3][2][ROW_LENGTH]; /* by the distance from the end; zero if it is open */
} Rows;

static void fill_end_row(Rows *rows, int axis, int end) {
    const bh_solver *solver = rows->solver;
    const Mesh *mesh = &solver->mesh;
    AxisWeights weights = rows->weights->axis[axis];
    LineMatrices window;
    bh_line_matrices(&solver->basis, &solver->form, mesh, axis, weights,
                     end ? mesh->axis[axis].cells - 3 : -1, &window);
    int k = mesh->degree, i = end ? 3 * k : k, inwards = end ? -1 : 1;
    Entry *row = rows->end_row[axis][end];
    for (int d = 0, j = i; d <= 2 * k; d++, j += inwards)
        row[d] = (Entry){{window.mass[i][j], window.twist[i][j], window.bend[i][j]}};
    if (mesh->axis[axis].cells == 1 && mesh->axis[axis].end[!end] == END_FREE)
        row[k].of[FREE_SLOPE] = weights.twist * inwards * solver->basis.slope[!end][end * k];
}

/* The open part has all rows but the held ends'. Of a constant, only its value counts. */
static Entry entry_of(const Rows *rows, int axis, int part, int64_t node) {
    const Mesh *mesh = &rows->solver->mesh;
    const Basis *basis = &rows->solver->basis;
    if (axis >= mesh->dim) return (Entry){{1}};
    int k = mesh->degree;
    const int64_t distance[2] = {node, mesh->axis[axis].cells * k - node};
    if (part != OPEN_PART) return rows->end_row[axis][part][distance[part]];
    Entry entry = {{node_weight(basis, mesh, axis, node) / mesh_spacing(mesh, axis)}};
    for (int end = 0; end < 2; end++) {
        int64_t d = distance[end];
        for (int f = 0; d <= 2 * k && f < FACTORS; f++)
            entry.of[f] -= rows->end_row[axis][end][d].of[f];
        if (d <= k && mesh->axis[axis].end[end] == END_FREE)
            entry.of[FREE_VALUE] += rows->weights->axis[axis].twist *
                                    (end ? basis->slope[1][k - d] : -basis->slope[0][d]);
    }
    return entry;
}

static wide combine(const Rows *rows, const wide *x, const wide *y, const wide *z) {
    wide edges = x[FREE_VALUE] * y[FREE_SLOPE] + x[FREE_SLOPE] * y[FREE_VALUE] -
                 (x[FREE_VALUE] + x[FREE_SLOPE]) * y[TWIST] -
                 x[TWIST] * (y[FREE_VALUE] + y[FREE_SLOPE]);
    wide mass = x[MASS] * y[MASS], twist = x[TWIST] * y[MASS] + x[MASS] * y[TWIST];
    wide plane = x[BEND] * y[MASS] + x[MASS] * y[BEND] + x[TWIST] * y[TWIST] +
                 rows->weights->axis[0].foundation * mass +
                 rows->solver->form.poisson_ratio / 2 * edges;
    return plane * z[MASS] + twist * z[TWIST] + mass * z[BEND];
}

static wide apply_to_tile(const Rows *rows, int group, const Vector *vector, Box tile) {
    bh_solver *solver = rows->solver;
    Entry line[3][TILE_SIDE];
    FOR_AXES (a)
        for (int64_t i = 0; i < box_extent(tile, a); i++)
            line[a][i] = entry_of(rows, a, part_of(group, a), tile.lo[a] + i);
    solver->mg.backend->read(solver->mg.device, vector, tile, solver->scratch->nodal);
    const double *values = solver->scratch->nodal;
    int64_t length = box_extent(tile, 0);
    wide sum = 0;
    for (int64_t z = 0; z < box_extent(tile, 2); z++) {
        for (int64_t y = 0; y < box_extent(tile, 1); y++, values += length) {
            Entry along = {{0}};
            for (int f = 0; f < FACTORS; f++)
                for (int64_t x = 0; x < length; x++) along.of[f] += line[0][x].of[f] * values[x];
            sum += combine(rows, along.of, line[1][y].of, line[2][z].of);
        }
    }
    return sum;
}

static Box reach_of(const Mesh *mesh, int group) {
    Box nodes = mesh_nodes(mesh);
    if (box_is_empty(bh_held_group(mesh, group, nodes))) return (Box){0};
    FOR_AXES (a) {
        if (part_of(group, a) == LOWER_PART) nodes.hi[a] = 2 * mesh->degree + 1;
        if (part_of(group, a) == UPPER_PART) nodes.lo[a] = nodes.hi[a] - 2 * mesh->degree - 1;
    }
    return nodes;
}

void bh_apply_held_rows(bh_solver *solver, const Weights *weights, const Vector *vector,
                        wide faces[FACES]) {
    const Mesh *mesh = &solver->mesh;
    Rows rows = {.solver = solver, .weights = weights};
    for (int face = 0; face < 2 * mesh->dim; face++)
        if (!mesh_is_open(mesh, face / 2, face % 2)) fill_end_row(&rows, face / 2, face % 2);
    for (int group = 0; group < GROUPS; group++) {
        Tiling tiles = box_tiling(box_intersect(reach_of(mesh, group), solver->system->b.nodes),
                                  (int64_t[]){TILE_SIDE, TILE_SIDE, TILE_SIDE});
        for (int64_t t = 0; t < tiles.count; t++)
            bh_share_among_faces(
                group, weights->scale * apply_to_tile(&rows, group, vector, box_tile(&tiles, t)),
                faces);
    }
}
