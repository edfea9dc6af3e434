/* The kernels' flops and least bytes, as formulas in the degree k and the dimension. They count
 * what lines/ does in the middle of a mesh: not idle lanes, nor what tiles and ranks repeat. A
 * change to a kernel's arithmetic belongs here too. */
#include <math.h>

#include "api/solver.h"

/* Per cell; see lines/cell_lines.h. */
static double operator_flops(int dim, double k) {
    double inner = k - 1, shape = 3 * inner + 1, spread = 3 * inner + 1;
    double twist = 2 * inner * inner + 2, mass = 2 * (k + 1) * (k + 1);
    double bend = shape + 2 * inner * inner + 15 * inner + 11;
    double first = bend + twist + mass + 2 * spread;
    double middle = bend + shape + 2 * twist + 3 * mass + 2 * spread + 2;
    double last = bend + shape + twist + mass + spread + 2 * k + 3;
    return pow(k, dim - 1) * (first + (dim - 2) * middle + last);
}

/* Per patch, like the next; see lines/patch_lines.h. */
static double patch_residual_flops(int dim, double k) {
    double nodes = 2 * k + 1, modes = 2 * k - 1;
    double fold = 2 * k, factor = 4 * k * k, bend = factor + 4 * modes + 4;
    double bend_from_mass = 7 * modes + 4;
    double first =
        fold + bend_from_mass + 2 * factor + 12 * k + 1; /* with the centre and the neighbours */
    double middle = 3 * fold + bend_from_mass + 5 * factor, last = 3 * fold + bend + 2 * factor;
    double neighbour_row = 5 * k * nodes + 2 * (fold + factor);
    double plane = nodes * first + 2 * neighbour_row;
    if (dim == 2) return plane + modes * last;
    return nodes * (plane + modes * middle + 2 * neighbour_row) + 4 * modes * (fold + factor) +
           modes * modes * last;
}

static double local_solve_flops(int dim, double k, bh_local_solver solver) {
    double modes = 2 * k - 1, unknowns = pow(modes, dim);
    double transform = 2 * (k * k + (k - 1) * (k - 1)) + 2 * (k - 1);
    double inverse = solver == BH_LOCAL_EXACT ? 2 * unknowns * unknowns : 0;
    return 2 * dim * unknowns / modes * transform + 3 * unknowns + inverse;
}

/* Of a cell's folded matrix times its values, as in lines/poisson_cell_lines.h. */
static double folded_product_flops(double k) {
    double even = floor(k / 2) + 1, odd = k + 1 - even;
    return 2 * (even * even + odd * odd);
}

/* Per cell. */
static double poisson_operator_flops(int dim, double k) {
    double even = floor(k / 2) + 1, fold = 2 * (k + 1 - even), mass = folded_product_flops(k);
    double traces = fold + (even - 1) + 2 * k + 2, faces = 12 + 2 * (k + 1);
    double stiffness = traces + faces + 2 * fold + (even - 1) + mass - 2 * even;
    return pow(k + 1, dim - 1) * (dim * stiffness + 2 * (dim - 1) * (mass + fold));
}

/* Per patch, like the next; see lines/poisson_patch_lines.h. */
static double poisson_sides_flops(int dim, double k) {
    double nodes = 2 * (k + 1), lines = 4 * pow(nodes, dim - 2); /* per direction, on its faces */
    double transform = nodes * (nodes + 1), mass = 2 * folded_product_flops(k) + 8 * ceil(k / 2);
    return dim * pow(nodes, dim - 1) * 2 * (3 * k + 1) +
           dim * (dim - 1) / 2.0 * lines * (transform + mass);
}

static double poisson_solve_flops(int dim, double k) {
    double nodes = 2 * (k + 1);
    return pow(nodes, dim - 1) * dim * (2 * nodes * (nodes + 1) + 4 * nodes + 4) +
           3 * pow(nodes, dim);
}

/* Per fine cell, down and up: each direction has half the nodes of the one before. */
static double transfer_flops(const Mesh *mesh) {
    return 2 * pow(mesh_cell_stride(mesh), mesh->dim) * 2 * (mesh->degree + 1) *
           (mesh->dim == 2 ? 1.5 : 1.75);
}

static double count_cells(const Mesh *mesh) {
    return (double)box_volume(mesh_cells(mesh));
}

static double count_nodes(const Mesh *mesh) {
    return (double)box_volume(mesh_nodes(mesh));
}

static double product_flops(const Mesh *mesh) {
    return count_cells(mesh) *
           (mesh->discontinuous ? poisson_operator_flops : operator_flops)(mesh->dim, mesh->degree);
}

/* From zero, the first colour needs no residual, or if the smoother is additive, the first step. */
static double smoothing_flops(const Mesh *mesh, bh_local_solver solver, Smoother smoother,
                              bool from_zero) {
    int dim = mesh->dim;
    double patches = (double)box_volume(patches_of_cells(mesh, mesh_cells(mesh)));
    double solves = smoother.steps * patches *
                    (mesh->discontinuous ? poisson_solve_flops(dim, mesh->degree)
                                         : local_solve_flops(dim, mesh->degree, solver));
    if (smoother.kind != BH_SMOOTHER_MVS)
        return solves + (smoother.steps - from_zero) * product_flops(mesh);
    double residuals = smoother.steps - (double)from_zero / colour_count(dim);
    return solves + residuals * patches *
                        (mesh->discontinuous ? poisson_sides_flops
                                             : patch_residual_flops)(dim, mesh->degree);
}

typedef struct {
    double flops, values; /* the values that must be read or written, were all passes fused */
} Work;

/* On the way down a level reads b and writes x; on the way up it reads both and writes x. A coarser
 * level's b is also written, and its x read. */
static Work vcycle_work(const Hierarchy *hierarchy, const Cycle *cycle) {
    Work work = {0};
    for (int l = 0; l < hierarchy->levels; l++) {
        const Mesh *mesh = &hierarchy->level[l].mesh;
        bool coarsest = l == hierarchy->levels - 1;
        Smoother smoother = coarsest ? cycle->coarse : cycle->smoother;
        Tally tally = level_tally(hierarchy, cycle->shape, l);
        int from_zero = coarsest ? tally.visits : tally.presmoothings;
        work.flops += from_zero * smoothing_flops(mesh, cycle->local_solver, smoother, true);
        work.values += (tally.visits * (l == 0 ? 1 : 3) + from_zero) * count_nodes(mesh);
        if (coarsest) break;
        double correction = count_cells(mesh) * transfer_flops(mesh) +
                            smoothing_flops(mesh, cycle->local_solver, smoother, false);
        work.flops += tally.residuals * product_flops(mesh) + tally.corrections * correction;
        work.values += (2 * tally.corrections + tally.residuals) * count_nodes(mesh);
    }
    return work;
}

static Work work_of(const bh_solver *solver, bh_kernel kernel) {
    const Mesh *mesh = &solver->mesh;
    const Cycle *cycle = &solver->mg.cycle;
    if (kernel == BH_KERNEL_VCYCLE) return vcycle_work(&solver->hierarchy, cycle);
    if (kernel == BH_KERNEL_OPERATOR) return (Work){product_flops(mesh), 2 * count_nodes(mesh)};
    Smoother one_step = {.kind = cycle->smoother.kind, .steps = 1};
    return (Work){smoothing_flops(mesh, cycle->local_solver, one_step, false),
                  3 * count_nodes(mesh)};
}

bh_status bh_count_work(const bh_solver *solver, bh_kernel kernel, double *flops, double *bytes,
                        bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_solver(solver, error));
    BH_TRY(bh_check_pointer(flops, "place for the flops", error));
    BH_TRY(bh_check_pointer(bytes, "place for the bytes", error));
    BH_TRY(bh_check_kernel(kernel, error));
    Work work = work_of(solver, kernel);
    *flops = work.flops;
    *bytes = work.values * solver->mg.cycle.real;
    return BH_OK;
}
