/* Each level starts from noise, which misses no mode, until two meshes agree on all values. The
 * finer ones then start from the shapes of the level below, and need few iterations or none. */
#include <math.h>

#include "api/modes/modes.h"
#include "base/axis.h"

static const double AGREEMENT = 1e-3;

/* From the block's value to the frequency or the factor. */
static double physical_value(const Question *question, int index, double value) {
    if (question->buckles) return value > 0 ? question->unit / value : NAN;
    if (!question->is_shifted) return sqrt(question->unit / value) / sqrt(question->mass);
    double of_bending = index < question->rigid_modes ? 0 : question->unit * (1 / value - 1);
    return sqrt(fmax(of_bending, 0) + question->foundation) / sqrt(question->mass);
}

/* Uneven meshes merge their thinnest cells first, which says little about the others' error. An odd
 * cell, or one between two jumps, may stay as it is. */
static bool is_coarser(const Mesh *coarse, const Mesh *fine, int axis) {
    const Axis *merged = &coarse->axis[axis], *own = &fine->axis[axis];
    if (!fine->varies) return merged->cells < own->cells;
    wide unmerged = 0;
    for (int64_t cell = 0; cell < own->cells; cell++) {
        wide width = axis_width(own, cell), middle = axis_coordinate(own, cell, 0.5);
        if (axis_width(merged, axis_cell_at(merged, middle)) < 1.1 * width) unmerged += width;
    }
    return unmerged < 0.3 * own->size;
}

/* The first level below this one that is coarser in every direction, or 0. */
static int coarser_everywhere(const bh_solver *solver, int level) {
    const LevelPlan *plans = solver->hierarchy.level;
    for (int l = level + 1; l < solver->systems; l++) {
        bool coarser = true;
        for (int a = 0; a < solver->mesh.dim; a++)
            coarser &= is_coarser(&plans[l].mesh, &plans[level].mesh, a);
        if (coarser) return l;
    }
    return 0;
}

static double mesh_error(const bh_modes *modes, int level, int index) {
    int coarser = coarser_everywhere(modes->solver, level);
    return coarser ? fabs(modes->values[level][index] - modes->values[coarser][index]) : NAN;
}

/* A stiff foundation makes all frequencies alike, so its part does not count. */
static bool is_resolved(const bh_modes *modes, int level) {
    const Question *question = &modes->question;
    double least = question->is_shifted ? sqrt(question->foundation) / sqrt(question->mass) : 0;
    for (int j = 0; j < question->count; j++)
        if (!(mesh_error(modes, level, j) <= AGREEMENT * (modes->values[level][j] - least)))
            return false;
    return question->count > question->rigid_modes;
}

static void inherit(System *fine, Vector *x) {
    System *coarse = fine + 1;
    bh_system_combine(coarse, 1, &(Vector){x->data, FLOAT64, coarse->level->unknowns}, 0,
                      &coarse->x);
    bh_system_forget_solution(fine);
    bh_add_coarser_solution(fine);
    bh_system_combine(fine, 1, &fine->x, 0, x);
}

static Outcome search_level(bh_modes *modes, int level, bool inherits) {
    const bh_options *options = &modes->solver->options;
    System *system = &modes->solver->system[level];
    PairBlock *block = &modes->block;
    bh_move_block(block, system, &modes->g[level]);
    for (int j = 0; j < block->size; j++) {
        if (inherits)
            inherit(system, &block->pair[j].x);
        else
            bh_fill_with_noise(modes, system, j + 1, &block->pair[j].x);
    }
    Outcome outcome = bh_lobpcg(block, options->tol, options->max_iterations);
    bool has_values = outcome == CONVERGED || (level == 0 && outcome == OUT_OF_ITERATIONS);
    for (int j = 0; has_values && j < block->wanted; j++)
        modes->values[level][j] = physical_value(&modes->question, j, block->ritz.values[j]);
    return outcome;
}

Outcome bh_search_modes(bh_modes *modes) {
    bh_solver *solver = modes->solver;
    int count = modes->question.count;
    Outcome outcome = BROKE_DOWN;
    bool inherits = false;
    for (int l = solver->systems - 1; l >= 0 && !solver->team.cancelled; l--) {
        for (int j = 0; j < count; j++) modes->values[l][j] = NAN;
        if (bh_count_freedoms(solver, l) < modes->block.size) continue;
        outcome = search_level(modes, l, inherits);
        inherits = outcome == CONVERGED && (inherits || is_resolved(modes, l));
    }
    for (int j = 0; j < count; j++) modes->mesh_errors[j] = mesh_error(modes, 0, j);
    modes->spectrum = (bh_spectrum){count, modes->values[0], modes->mesh_errors,
                                    outcome == CONVERGED, modes->block.iterations};
    return outcome;
}
