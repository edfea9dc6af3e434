#include "trials.h"

#include <stdlib.h>

#include "cuda_runtime_api.h"

#define BOTH(kind)                                                                                 \
    { kind, kind }

static const Kind kinds[] = {
    {"held", 2, 3, {7, 5}, {{BH_CLAMPED, BH_SUPPORTED}}, 70, 900, .on_gpu_too = true},
    {"compressed", 2, 5, {4, 4}, .tension = -10},
    {"open", 2, 4, {5, 6}, {{BH_CLAMPED, BH_FREE}, {BH_SYMMETRIC, BH_FREE}}},
    {"periodic", 2, 3, {6, 5}, {BOTH(BH_PERIODIC), BOTH(BH_PERIODIC)}, 5, 900, .on_gpu_too = true},
    {"strip", 2, 4, {8, 4}, {BOTH(BH_PERIODIC), {BH_SUPPORTED, BH_CLAMPED}}},
    {"floating", 2, 3, {5, 4}, {BOTH(BH_FREE), BOTH(BH_FREE)}, 0, 0.1, .on_gpu_too = true},
    {"hinged", 2, 4, {4, 4}, {{BH_SUPPORTED, BH_FREE}, BOTH(BH_FREE)}, 0, 0.1},
    {"soft torus", 2, 4, {4, 4}, {BOTH(BH_PERIODIC), BOTH(BH_PERIODIC)}, 3, 0.1},
    {"additive", 2, 4, {5, 4}, {{BH_CLAMPED, BH_FREE}}, .smoother = BH_SMOOTHER_AVS},
    {"cube", 3, 3, {4, 4, 3}, {{BH_SUPPORTED, BH_SYMMETRIC}}, 70, 900},
    {"varying", 2, 3, {6, 6}, {{BH_CLAMPED, BH_FREE}}, 7, 90, true, .on_gpu_too = true},
    {"varying strip", 2, 4, {6, 6}, {BOTH(BH_PERIODIC)}, .varies = true},
    {"varying afloat", 2, 3, {6, 6}, {BOTH(BH_FREE), BOTH(BH_FREE)}, 0, 0.1, true},
    {"Poisson", 2, 2, {5, 4}, .equation = BH_EQUATION_POISSON, .on_gpu_too = true},
    {"Poisson's cube", 3, 3, {4, 4, 2}, .equation = BH_EQUATION_POISSON}};

static const double graded[] = {0, 0.1, 0.3, 0.6, 0.7, 1, 1.2}, sizes[] = {1.2, 0.9, 0.7};
static const bh_opening opening = {{0.7, 0.3}, {1.2, 0.6}};

static double stiffer_beyond_middle(const bh_point *point, void *context) {
    return point->x[0] > 0.6 ? 3 : 1;
}

static bh_options options_of(const Kind *kind) {
    static const bh_map map = {sizeof map, .function.at_point = stiffer_beyond_middle};
    bh_options options;
    bh_options_default(&options);
    options.dim = kind->dim;
    options.degree = kind->degree;
    options.equation = kind->equation;
    options.smoother = kind->smoother;
    options.threads = 1;
    options.tol = 1e-11;
    FOR_AXES (a) options.cells[a] = kind->cells[a], options.size[a] = sizes[a];
    if (kind->equation == BH_EQUATION_POISSON) return options;
    memcpy(options.boundary, kind->boundary, sizeof kind->boundary);
    options.rigidity = 1.3;
    options.tension = kind->tension;
    options.foundation = kind->foundation;
    if (kind->dim == 2) options.poisson_ratio = 0.3;
    if (!kind->varies) return options;
    options.breaks[0] = graded;
    options.rigidity_map = &map;
    options.openings = &opening;
    options.opening_count = 1;
    return options;
}

static void run_trial(const Kind *kind, bh_options options, void (*check)(Trial *trial)) {
    Trial trial = {kind, created(MPI_COMM_WORLD, options), {kind->dim, kind->degree, .seed = 1}};
    make_model(&trial, &options);
    if (options.backend == BH_BACKEND_CUDA)
        assert_int_equal(cudaMalloc((void **)&trial.on_device, trial.nodes * sizeof(double)), 0);
    check(&trial);
    if (trial.on_device) cudaFree(trial.on_device);
    bh_destroy(trial.solver);
    bh_store_free(&trial.memory.store);
}

void for_every_kind(bh_precision precision, void (*check)(Trial *trial)) {
    int ranks = 0;
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    bool emulates = ranks == 1 || getenv("BIHARM_TEST_LONG");
    for (const Kind *kind = kinds; kind < kinds + sizeof kinds / sizeof *kinds; kind++) {
        bh_options options = options_of(kind);
        options.precision = precision;
        options.backend = BH_BACKEND_CPU;
        run_trial(kind, options, check);
        options.backend = BH_BACKEND_CUDA;
        if (kind->on_gpu_too && emulates) run_trial(kind, options, check);
    }
}

double *noise(Trial *trial) {
    double *values = random_values(&trial->memory, &trial->plate.mesh, false);
    for (int64_t i = 0; i < trial->nodes; i++) values[i] *= trial->marks[i];
    return values;
}

static Box own_nodes(const Trial *trial) {
    bh_block block = bh_get_block(trial->solver);
    Box own;
    FOR_AXES (a) own.lo[a] = block.first[a], own.hi[a] = block.first[a] + block.count[a];
    return own;
}

static double *copied(const Trial *trial, const double *from, double *to) {
    cudaStream_t stream = NULL;
    assert_false(cudaStreamCreateWithPriority(&stream, cudaStreamNonBlocking, 0) ||
                 cudaMemcpyAsync(to, from, trial->nodes * sizeof *to, cudaMemcpyDefault, stream) ||
                 cudaStreamSynchronize(stream) || cudaStreamDestroy(stream));
    return to;
}

double *block_of(Trial *trial, const double *all) {
    double *block = zeros(trial), *next = block;
    Box own = own_nodes(trial);
    FOR_NODES (own, &trial->plate.mesh, at, i) *next++ = all[i];
    if (!trial->on_device) return block;
    return copied(trial, block, trial->on_device);
}

double *joined(Trial *trial, const double *block) {
    double *all = zeros(trial);
    if (trial->on_device) block = copied(trial, block, zeros(trial));
    Box own = own_nodes(trial);
    FOR_NODES (own, &trial->plate.mesh, at, i) all[i] = *block++;
    MPI_Allreduce(MPI_IN_PLACE, all, (int)trial->nodes, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    return all;
}

double *product(Trial *trial, Matrix *matrix, const double *x) {
    double *block = block_of(trial, x);
    bh_error error;
    if (matrix(trial->solver, block, block, &error) != BH_OK)
        fail_msg("%s: %s", trial->kind->name, error.message);
    return joined(trial, block);
}

double dot(const Trial *trial, const double *x, const double *y) {
    double sum = 0;
    for (int64_t i = 0; i < trial->nodes; i++) sum += x[i] * y[i];
    return sum;
}

void assert_near(const Trial *trial, const double *actual, const double *expected, double bound) {
    double squares = 0;
    for (int64_t i = 0; i < trial->nodes; i++) squares += pow(actual[i] - expected[i], 2);
    double distance = sqrt(squares / dot(trial, expected, expected));
    if (!(distance <= bound))
        fail_msg("%s on %s: off by %g", trial->kind->name, bh_get_info(trial->solver)->backend,
                 distance);
}
