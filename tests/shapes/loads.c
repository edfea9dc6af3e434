#include "loads.h"

int start_mpi(void **state) {
    int provided = 0;
    return MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
}

int end_mpi(void **state) {
    return MPI_Finalize();
}

double uniform(double lo, double hi) {
    static unsigned short state[3] = {1, 2, 3};
    return lo + (hi - lo) * erand48(state);
}

bh_solver *solver_on(Mesh mesh) {
    bh_options options;
    bh_options_default(&options);
    options.dim = mesh.dim;
    options.degree = mesh.degree;
    options.backend = BH_BACKEND_CPU;
    options.threads = 1;
    options.start = BH_START_COARSE;
    for (int a = 0; a < mesh.dim; a++) {
        options.cells[a] = mesh.axis[a].cells;
        options.size[a] = mesh.axis[a].size;
        options.origin[a] = mesh.axis[a].origin;
    }
    bh_solver *solver = NULL;
    bh_error error;
    if (bh_create(MPI_COMM_WORLD, &options, &solver, &error)) fail_msg("%s", error.message);
    return solver;
}

double *zero_load(const Mesh *mesh) {
    return calloc(max64(box_volume(mesh_nodes(mesh)), 1), sizeof(double));
}

double *gather_load(bh_solver *solver, int level) {
    const System *system = solver->system + level;
    Vector all = {.nodes = mesh_nodes(&system->matrix.mesh)};
    double *load = zero_load(&system->matrix.mesh);
    const double *b = system->b.data;
    Box mine = system->level->unknowns;
    for (int64_t z = mine.lo[2]; z < mine.hi[2]; z++)
        for (int64_t y = mine.lo[1]; y < mine.hi[1]; y++)
            for (int64_t x = mine.lo[0]; x < mine.hi[0]; x++)
                load[vector_index(&all, x, y, z)] =
                    (double)(b[vector_index(&system->b, x, y, z)] * system->level->scale);
    bh_team_sum(&solver->team, load, (int)box_volume(all.nodes));
    return load;
}

void assert_load(bh_solver *solver, int level, double *expected, double tolerance) {
    const Mesh *mesh = &solver->system[level].matrix.mesh;
    Vector all = {.nodes = mesh_nodes(mesh)};
    Box inner = mesh_unknowns(mesh, all.nodes);
    double *load = gather_load(solver, level), largest = 0;
    for (int64_t n = 0; n < box_volume(all.nodes); n++) largest = fmax(largest, fabs(expected[n]));
    assert_true(largest > 0);
    for (int64_t z = inner.lo[2]; z < inner.hi[2]; z++)
        for (int64_t y = inner.lo[1]; y < inner.hi[1]; y++)
            for (int64_t x = inner.lo[0]; x < inner.hi[0]; x++) {
                int64_t n = vector_index(&all, x, y, z);
                assert_close(load[n], expected[n], tolerance * largest);
            }
    free(load);
    free(expected);
}

int compare_wide(const void *a, const void *b) {
    return (*(const wide *)a > *(const wide *)b) - (*(const wide *)a < *(const wide *)b);
}
