/* The force that a foundation takes, where it varies from cell to cell. */
#include "api/data/pass.h"
#include "api/results/held_terms.h"
#include "fem/cell_map.h"

typedef struct {
    const bh_solver *solver;
    Tiling tiles;
    double weight[MAX_NODES]; /* of the nodes of a unit cell */
} Bedding;

static Footprint footprint(const void *bedding, int64_t index) {
    const Bedding *job = bedding;
    return (Footprint){.read = mesh_closure(&job->solver->mesh, box_tile(&job->tiles, index))};
}

static bh_status integrate_tile(const void *bedding, const Tile *tile, bh_error *error) {
    (void)error;
    const Bedding *job = bedding;
    const Mesh *mesh = &job->solver->mesh;
    Box cells = box_tile(&job->tiles, tile->index);
    int k = mesh->degree, row = (int)box_extent(tile->nodes.read, 0);
    for (int64_t y = cells.lo[1]; y < cells.hi[1]; y++) {
        const double *corner = tile->scratch->nodal + (y - cells.lo[1]) * k * row;
        wide of_row = 0;
        for (int64_t x = cells.lo[0]; x < cells.hi[0]; x++, corner += k) {
            double mean = 0;
            for (int j = 0; j <= k; j++)
                for (int i = 0; i <= k; i++)
                    mean += job->weight[j] * job->weight[i] * corner[j * row + i];
            of_row += cell_foundation(&job->solver->form, mesh, x, y) * mean *
                      axis_width(&mesh->axis[0], x);
        }
        tile->results[0] += of_row * axis_width(&mesh->axis[1], y);
    }
    return BH_OK;
}

wide bh_integrate_foundation(bh_solver *solver, const Vector *vector) {
    Bedding job = {solver, bh_host_tiles(&solver->mesh, solver->mg.level->cells), {0}};
    for (int i = 0; i <= solver->mesh.degree; i++)
        for (int j = 0; j <= solver->mesh.degree; j++)
            job.weight[i] += (double)solver->basis.product[0][i][j];
    Pass pass = {job.tiles.count,       true, vector, .job = &job, .footprint = footprint,
                 .work = integrate_tile};
    (void)bh_run_pass(solver, &pass, NULL); /* the device keeps a failure */
    return pass.sums[0];
}
