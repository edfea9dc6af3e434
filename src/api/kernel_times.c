/* Times the V-cycle and its parts, in vectors that every solve overwrites. */
#include <math.h>

#include "api/stopwatch.h"

static const double least_seconds = 0.01;

/* A uniform load of norm 1, which is how a solve scales what it gives the V-cycle. */
static void set_uniform_load(bh_solver *solver) {
    Multigrid *mg = &solver->mg;
    System *system = solver->system;
    bh_fill_with_ones(solver, &system->r);
    bh_system_combine(system, 1 / sqrt((double)solver->info.dofs), &system->r, 0, &mg->level->b);
}

static void apply_operator(Multigrid *mg, Level *level) {
    BoxList cells = box_list(level->cells);
    if (cells.count)
        mg->backend->apply(mg->device, &level->matrix, &cells, &level->x, NULL, &level->residual);
    bh_exchange(mg, level, BH_OP_HALO, &level->residual_halo, &level->residual, &level->residual);
}

static void smooth_once(Multigrid *mg, Level *level) {
    Smoother one_step = mg->cycle.smoother;
    one_step.steps = 1;
    bh_smooth(mg, level, &one_step, false);
}

static void run_kernel(bh_solver *solver, void *kernel, int64_t calls) {
    static void (*const call[])(Multigrid *, Level *) = {[BH_KERNEL_OPERATOR] = apply_operator,
                                                         [BH_KERNEL_SMOOTHER] = smooth_once,
                                                         [BH_KERNEL_VCYCLE] = bh_vcycle};
    for (int64_t n = 0; n < calls; n++) call[*(bh_kernel *)kernel](&solver->mg, solver->mg.level);
}

static bh_status check_request(bh_kernel kernel, int samples, const double *seconds,
                               bh_error *error) {
    BH_TRY(bh_check_kernel(kernel, error));
    return bh_check_samples(samples, seconds, error);
}

bh_status bh_time_kernel(bh_solver *solver, bh_kernel kernel, int samples, double *seconds,
                         bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_collective(solver, error));
    Arguments arguments = {0};
    arguments.status = check_request(kernel, samples, seconds, &arguments.cause);
    bh_digest(&arguments, (double[]){kernel, samples}, 2);
    BH_TRY(bh_agree_on_arguments(solver, &arguments, "kernels or counts of samples", error));
    Multigrid *mg = &solver->mg;
    set_uniform_load(solver);
    if (kernel != BH_KERNEL_VCYCLE) bh_vcycle(mg, mg->level); /* for an x as a solve meets it */
    Workload work = {"kernel", run_kernel, &kernel, least_seconds};
    bh_status status = bh_sample_seconds(solver, &work, samples, seconds, error);
    /* With too large an omega repeated steps diverge, and no NaN may stay in the residuals. */
    for (int l = 0; l < mg->levels; l++) mg->backend->zero(mg->device, &mg->level[l].residual);
    return status;
}
