#include "api/accuracy/indicators.h"

#include <string.h>

#include "api/accuracy/top_modes.h"
#include "api/accuracy/within_cells.h"
#include "api/results/cell_scales.h"

typedef struct {
    double at[MAX_NODES][MAX_NODES]; /* by y, then x */
} Nodal;

typedef struct {
    const bh_solver *solver;
    int nodes;
    TopModes modes;
    double product[3][MAX_NODES][MAX_NODES];
} Gauge;

/* Of a derivative, on the unit cell. */
static double squared_norm(const Gauge *gauge, const Nodal *u, int along_x, int along_y) {
    double sum = 0;
    for (int j = 0; j < gauge->nodes; j++) {
        for (int i = 0; i < gauge->nodes; i++) {
            double by_x = 0, by_y = 0;
            for (int n = 0; n < gauge->nodes; n++) {
                by_x += gauge->product[along_x][i][n] * u->at[j][n];
                by_y += gauge->product[along_y][j][n] * u->at[n][i];
            }
            sum += by_x * by_y;
        }
    }
    return fabs(sum);
}

static double bending_energy(const Gauge *gauge, const CellScales *cell, const Nodal *u) {
    double p = cell->width[0], q = cell->width[1];
    return cell->rigidity * (q / (p * p * p) * squared_norm(gauge, u, 2, 0) +
                             2 / (p * q) * squared_norm(gauge, u, 1, 1) +
                             p / (q * q * q) * squared_norm(gauge, u, 0, 2));
}

static double energy(const Gauge *gauge, const CellScales *cell, const Nodal *u) {
    const double *tension = gauge->solver->form.tension, p = cell->width[0], q = cell->width[1];
    double sum = bending_energy(gauge, cell, u);
    if (tension[0] > 0) sum += tension[0] * q / p * squared_norm(gauge, u, 1, 0);
    if (tension[1] > 0) sum += tension[1] * p / q * squared_norm(gauge, u, 0, 1);
    if (cell->foundation > 0) sum += cell->foundation * p * q * squared_norm(gauge, u, 0, 0);
    return sum;
}

static double lost_energy(const Gauge *gauge, const CellScales *cell, const Nodal *u, int axis) {
    Nodal lost = {0};
    for (int m = 0; m < gauge->modes.count; m++) {
        const TopMode *mode = &gauge->modes.mode[m];
        for (int t = 0; t < gauge->nodes; t++) {
            double amplitude = 0;
            for (int n = 0; n < gauge->nodes; n++)
                amplitude += mode->amplitude[n] * (axis ? u->at[n][t] : u->at[t][n]);
            for (int n = 0; n < gauge->nodes; n++)
                *(axis ? &lost.at[n][t] : &lost.at[t][n]) += amplitude * mode->shape[n];
        }
    }
    return energy(gauge, cell, &lost);
}

/* By about which share the curvatures change across the cell, if each degree loses that share of
 * what the one below does. */
static double steepness(const Gauge *gauge, const CellScales *cell, const Nodal *u, double lost) {
    const Axis *axis = gauge->solver->mesh.axis;
    double least = fmax(cell->width[0] / axis[0].size, cell->width[1] / axis[1].size);
    double share = lost > 0 ? fmin(lost / energy(gauge, cell, u), 1) : 0;
    return fmax(least, pow(share, 0.5 / (gauge->nodes - 3)));
}

/* A coefficient's slope acts only with another one: its own, or that of the curvatures. */
static double part_of_sampling(const Gauge *gauge, const CellScales *cell, const WithinCell *within,
                               const Nodal u[2], double slope) {
    const Excess *bed = &within->foundation;
    double rigidity = fabsf(within->rigidity.mean) + within->scatter + within->range * slope;
    double foundation = fabsf(bed->mean) + (fabsf(bed->slope[0]) + fabsf(bed->slope[1])) * slope;
    double part = 0;
    if (rigidity > 0)
        part += rigidity * sqrt(bending_energy(gauge, cell, u)) *
                sqrt(bending_energy(gauge, cell, u + 1));
    if (foundation > 0)
        part += foundation * unit_of_foundation(&gauge->solver->form) * cell->width[0] *
                cell->width[1] * sqrt(squared_norm(gauge, u, 0, 0)) *
                sqrt(squared_norm(gauge, u + 1, 0, 0));
    return part;
}

static void add_cell(const Gauge *gauge, int64_t x, int64_t y, const Nodal u[2],
                     double *const along[2]) {
    CellScales cell = cell_scales(gauge->solver, x, y);
    WithinCell within = within_cell(gauge->solver, x, y);
    double lost[2] = {lost_energy(gauge, &cell, u + 1, 0), lost_energy(gauge, &cell, u + 1, 1)};
    double sampling = 0;
    if (varies_within_cells(gauge->solver))
        sampling = part_of_sampling(gauge, &cell, &within, u,
                                    steepness(gauge, &cell, u + 1, lost[0] + lost[1]));
    for (int a = 0; a < 2; a++)
        along[a][a ? y : x] += sqrt(lost_energy(gauge, &cell, u, a)) * sqrt(lost[a]) +
                               sampling * (a ? 1 - within.share_of_x : within.share_of_x);
}

static void add_tile(bh_solver *solver, const Gauge *gauge, Box cells, double *const along[2]) {
    Box nodes = mesh_closure(&solver->mesh, cells);
    double *values[2] = {solver->scratch->nodal, solver->scratch->function};
    solver->mg.backend->read(solver->mg.device, solver->bending, nodes, values[0]);
    solver->mg.backend->read(solver->mg.device, &solver->system->p, nodes, values[1]);
    int64_t k = solver->mesh.degree, row = box_extent(nodes, 0);
    for (int64_t y = cells.lo[1]; y < cells.hi[1]; y++) {
        for (int64_t x = cells.lo[0]; x < cells.hi[0]; x++) {
            if (cell_is_missing(&solver->mesh, x, y)) continue;
            Nodal u[2] = {0};
            int64_t first = (y - cells.lo[1]) * k * row + (x - cells.lo[0]) * k;
            for (int n = 0; n < 2; n++)
                for (int j = 0; j <= k; j++)
                    memcpy(u[n].at[j], values[n] + first + j * row,
                           (size_t)(k + 1) * sizeof(double));
            add_cell(gauge, x, y, u, along);
        }
    }
}

void bh_add_indicators(bh_solver *solver, double *const along[2]) {
    Gauge gauge = {solver, solver->mesh.degree + 1, .modes = bh_top_modes(&solver->basis)};
    for (int d = 0; d < 3; d++)
        for (int i = 0; i < gauge.nodes; i++)
            for (int j = 0; j < gauge.nodes; j++)
                gauge.product[d][i][j] = (double)solver->basis.product[d][i][j];
    Tiling tiles = bh_host_tiles(&solver->mesh, solver->mg.level->cells);
    for (int64_t t = 0; t < tiles.count; t++) add_tile(solver, &gauge, box_tile(&tiles, t), along);
}
