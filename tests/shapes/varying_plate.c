#include "varying_plate.h"

bh_options uneven_plate(int degree, int parts, bh_boundary edges) {
    static const double through[2][8] = {{0, 0.1, 0.5, 0.7, 1.2, 1.25, 1.9, 2},
                                         {0, 0.1, 0.25, 0.6, 0.8, 1}};
    static double lines[2][7 * 3 + 1];
    bh_options options;
    bh_options_default(&options);
    options.degree = degree;
    options.backend = BH_BACKEND_CPU;
    options.threads = 1;
    options.poisson_ratio = 0.3;
    options.gather_below = 1;
    for (int a = 0; a < 2; a++) {
        options.cells[a] = (a ? 5 : 7) * parts;
        options.breaks[a] = lines[a];
        options.boundary[a][0] = options.boundary[a][1] = edges;
        for (int n = 0; n <= options.cells[a]; n++) {
            const double *from = through[a] + n / parts;
            lines[a][n] = n % parts ? from[0] + (from[1] - from[0]) * (n % parts) / parts : from[0];
        }
    }
    return options;
}

bh_solver *created(const bh_options *options) {
    bh_solver *solver = NULL;
    bh_error error;
    if (bh_create(MPI_COMM_WORLD, options, &solver, &error)) fail_msg("%s", error.message);
    return solver;
}

double *at_own_nodes(const bh_solver *solver, double (*function)(const bh_point *, void *),
                     void *context) {
    Box nodes = solver->system->b.nodes;
    double *values = malloc((box_volume(nodes) + 1) * sizeof *values), *next = values;
    for (int64_t y = nodes.lo[1]; y < nodes.hi[1]; y++) {
        for (int64_t x = nodes.lo[0]; x < nodes.hi[0]; x++) {
            bh_point point = {.x = {bh_node_coordinate(&solver->basis, &solver->mesh, 0, x),
                                    bh_node_coordinate(&solver->basis, &solver->mesh, 1, y)}};
            *next++ = function(&point, context);
        }
    }
    return values;
}
