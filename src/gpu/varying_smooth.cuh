/* One colour of the smoother on a plate that varies. After the product, a thread takes a line along
 * y, then one along x, then one along y again. */
#ifndef BH_GPU_VARYING_SMOOTH_CUH
#define BH_GPU_VARYING_SMOOTH_CUH

#include "gpu/patch_list.cuh"
#include "gpu/windows.cuh"
#include "lines/varying_solver.h"

enum {
    VARYING_THREADS = K <= 4 ? 128 : 64,
    PATCH_THREADS = 2 * LINES_PER_CELL + 1,
    VARYING_PATCHES = VARYING_THREADS / PATCH_THREADS,
    PATCH_ROW = FIELD_COLUMNS_FOR(2),
    PATCH_REALS = PATCH_ROW * FIELD_ROWS_FOR(2)
};

struct VaryingSmoothing {
    Plate plate;
    PatchList list;
    const int32_t *basis_of[2], *choice; /* from vertex 0 */
    int64_t choice_row;
    const Eigenbasis *bases[2];
    const real *inverses;
    View<real> x;
    View<const real> b;
    real omega;
    bool skip_residual, has_choice;
};

DEVICE void find_residual(const VaryingSmoothing &job, const Window *w, const real *b, int i,
                          real residual[INNER]) {
    FOR_UNROLLED (j, INNER) residual[j] = b[j * job.b.row];
    if (job.skip_residual) return;
    gather_column(&job.plate.table, w, i + 1);
    FOR_UNROLLED (j, INNER) residual[j] -= w->fields[(j + 1) * PATCH_ROW + i + 1];
}

DEVICE void apply_inverse(const real *inverse, const real *residual, real omega, int i,
                          real change[INNER]) {
    FOR_UNROLLED (j, INNER) change[j] = 0;
    FOR_ROLLED (n, INNER * INNER) {
        real load = omega * residual[n / INNER * PATCH_ROW + n % INNER];
        FOR_UNROLLED (j, INNER) change[j] += load * inverse[(n * INNER + j) * INNER + i];
    }
}

__global__ void __launch_bounds__(VARYING_THREADS, 1)
    smooth_varying(const __grid_constant__ VaryingSmoothing job) {
    int slot = (int)threadIdx.x / PATCH_THREADS, i = (int)threadIdx.x % PATCH_THREADS;
    Triple at = {};
    bool exists = slot < VARYING_PATCHES &&
                  find_vertex(job.list, 2, blockIdx.x * VARYING_PATCHES + slot, &at);
    Window w = window_at(job.plate, {job.x.origin, job.x.row, 0}, at.x - 1, at.y - 1, 2, 2,
                         (real *)shared_memory + slot * PATCH_REALS, 2);
    if (!job.skip_residual) {
        if (exists) w.centre = w.u[K * w.u_row + K];
        weigh_window(&job.plate.table, &w, exists, i);
    }

    bool solves = exists && i < INNER;
    int64_t first_x = (int64_t)K * (at.x - 1) + 1 + i, first_y = (int64_t)K * (at.y - 1) + 1;
    int64_t chosen = solves && job.has_choice ? job.choice[at.y * job.choice_row + at.x] : -1;
    const Eigenbasis *up = job.bases[1] + (solves ? job.basis_of[1][at.y] : 0);
    real *inner = w.fields + 1, line[INNER];
    if (solves) {
        find_residual(job, &w, job.b.at(first_x, first_y, 0), i, line);
        if (chosen < 0)
            to_modes(up, line, inner + i, PATCH_ROW);
        else
            FOR_UNROLLED (j, INNER) inner[j * PATCH_ROW + i] = line[j];
    }
    __syncthreads();
    if (solves && chosen < 0)
        solve_row(job.bases[0] + job.basis_of[0][at.x], up, means_of(&job.plate.table, &w),
                  job.omega, i, inner + i * PATCH_ROW);
    __syncthreads();
    if (!solves) return;
    if (chosen < 0)
        from_modes(up, inner + i, PATCH_ROW, line);
    else
        apply_inverse(job.inverses + chosen * (INNER * INNER * INNER * INNER), inner, job.omega, i,
                      line);
    real *x = job.x.at(first_x, first_y, 0);
    if (job.list.colour == EVERY_COLOUR)
        FOR_UNROLLED (j, INNER) atomicAdd(x + j * job.x.row, line[j]);
    else
        FOR_UNROLLED (j, INNER) x[j * job.x.row] += line[j];
}

static void smooth_varying_colour(GpuDevice *gpu, const Smoothing *smoothing) {
    const VaryingTables *tables = &smoothing->matrix->varying;
    const ExactPatches *exact = &smoothing->matrix->exact;
    VaryingSmoothing job = {};
    int64_t numbers = list_patches(smoothing, &job.list);
    job.plate = plate_of(smoothing->matrix);
    for (int a = 0; a < 2; a++) {
        job.basis_of[a] = (const int32_t *)tables->basis_of[a].device - tables->cells.lo[a];
        job.bases[a] = (const Eigenbasis *)tables->bases[a].device;
    }
    job.has_choice = exact->choice.device != nullptr;
    if (job.has_choice)
        job.choice = (const int32_t *)exact->choice.device + exact_patch_index(exact, 0, 0);
    job.choice_row = box_extent(exact->patches, 0);
    job.inverses = (const real *)exact->inverses.device;
    job.x = view_from<real>(smoothing->x, first_node);
    job.b = view_from<const real>(smoothing->b, first_node);
    job.omega = (real)smoothing->omega;
    job.skip_residual = smoothing->skip_residual;
    launch(gpu, gpu->compute, smooth_varying,
           {ceil_div(numbers, VARYING_PATCHES), VARYING_THREADS,
            sizeof(real[VARYING_PATCHES * PATCH_REALS])},
           job);
}

#endif
