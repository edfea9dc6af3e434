/* Checks a question, and chooses the options and the units that suit it. */
#include <math.h>
#include <string.h>

#include "api/equation.h"
#include "api/modes/modes.h"
#include "api/modes/shift.h"
#include "api/modes/stability.h"
#include "mg/restraint/frames.h"

static int count_rigid_modes(const bh_options *options) {
    Mesh mesh = bh_mesh_of(options);
    Form form = bh_form_of(options);
    Motions motions = bh_motions(&form, &mesh);
    return bh_count_unheld(&motions, &mesh, options->supports, options->support_count);
}

static void choose_unit(const Form *form, const Mesh *mesh, Question *question) {
    double length, force = bh_typical_force(form, mesh, &length), largest = 0;
    FOR_AXES (a) largest = fmax(largest, question->compression[a]);
    question->unit = force / (question->buckles ? largest : length * length);
}

static bh_status check_unit(const Question *question, bh_error *error) {
    if (question->buckles || question->unit <= 1e60) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT, "the plate is too stiff for its size; choose other units");
}

static bh_status pose_vibration(const bh_options *given, Question *question, bh_options *options,
                                bh_error *error) {
    if (!(question->mass >= 1e-60 && question->mass <= 1e60))
        return BH_FAIL(error, BH_BAD_INPUT, "the mass is %g; choose a value from 1e-60 to 1e60",
                       question->mass);
    if (!given || given->struct_size > sizeof *given) return bh_read_options(given, options, error);
    bh_options held = {0};
    memcpy(&held, given, given->struct_size);
    question->foundation = held.foundation;
    if (held.foundation >= 0) held.foundation = fmax(held.foundation, 1e60); /* for the checks */
    BH_TRY(bh_read_options(&held, options, error));
    /* Whether a compressed plate buckles depends on its own foundation. */
    question->is_shifted = !bh_is_compressed(options);
    question->follows_thickness &= options->rigidity_map != NULL;
    /* Under a mass that varies, a uniform foundation does more than shift the values. */
    bool keeps_foundation = !question->is_shifted || question->follows_thickness;
    options->foundation = keeps_foundation ? question->foundation : 0;
    Mesh mesh = bh_mesh_of(options);
    if (mesh.varies) return BH_OK;
    Form form = bh_form_of(options);
    choose_unit(&form, &mesh, question);
    if (question->is_shifted) {
        options->foundation = question->unit;
        question->rigid_modes = count_rigid_modes(options);
    }
    return check_unit(question, error);
}

/* The block holds whole shapes, so a motion that costs almost nothing is lost in their rounding. */
static bh_status check_firmness(Form form, const Mesh *box, const bh_support *supports,
                                int64_t count, double tol, bh_error *error) {
    double softest = INFINITY;
    for (int64_t n = 0; n < count; n++)
        softest = fmin(softest, supports[n].stiffness / (box->axis[0].size * box->axis[1].size));
    Motions motions = bh_motions(&form, box);
    if (count > 0 && bh_count_unheld(&motions, box, supports, count) == 0)
        form.foundation += softest;
    double dominance = bh_rigid_dominance(&form, box);
    if (dominance == 1 || tol >= 1e-15 * dominance) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT,
                   "the plate is held so softly that double precision cannot give its buckling "
                   "factors to tol; hold it more firmly");
}

static bh_status pose_buckling(const bh_options *given, const double *compression,
                               Question *question, bh_options *options, bh_error *error) {
    BH_TRY(bh_check_pointer(compression, "compression", error));
    BH_TRY(bh_read_options(given, options, error));
    double largest = 0;
    for (int a = 0; a < options->dim; a++) {
        if (!(fabs(compression[a]) <= 1e60))
            return BH_FAIL(error, BH_BAD_INPUT,
                           "a compression is %g; choose a value from -1e60 to 1e60",
                           compression[a]);
        largest = fmax(largest, question->compression[a] = compression[a]);
    }
    if (largest < 1e-60)
        return BH_FAIL(error, BH_BAD_INPUT,
                       "nothing compresses the plate; give a positive compression in a direction");
    Mesh mesh = bh_mesh_of(options);
    if (mesh.varies) return BH_OK;
    Form form = bh_form_of(options);
    choose_unit(&form, &mesh, question);
    return check_firmness(form, &mesh, options->supports, options->support_count, options->tol,
                          error);
}

bh_status bh_pose_question(const bh_options *given, const double *compression, Question *question,
                           bh_options *options, bh_error *error) {
    BH_TRY(bh_complete_options(given, options, error));
    BH_TRY(bh_require_plate(options, "modes of vibration or buckling", error));
    return question->buckles ? pose_buckling(given, compression, question, options, error)
                             : pose_vibration(given, question, options, error);
}

static bh_status check_parts_firm(bh_solver *solver, bh_error *error) {
    const bh_options *options = &solver->options;
    bh_support *own = bh_store_host(&solver->store, options->support_count, sizeof *own);
    if (!own) return BH_FAIL(error, BH_OUT_OF_MEMORY, "out of memory; free some");
    for (int p = 0; p < solver->parts->count; p++) {
        const Part *part = &solver->parts->part[p];
        int count = bh_supports_of_part(solver->parts, &solver->mesh, p, options->supports,
                                        options->support_count, own);
        BH_TRY(check_firmness(bh_part_form(&solver->form, part), &part->box, own, count,
                              options->tol, error));
    }
    return BH_OK;
}

bh_status bh_complete_question(bh_solver *solver, Question *question, bh_error *error) {
    if (!solver->mesh.varies) return BH_OK;
    choose_unit(&solver->form, &solver->mesh, question);
    if (question->follows_thickness)
        question->mass *= cbrt(solver->form.rigidity / solver->options.rigidity);
    if (question->is_shifted) {
        question->unit = solver->shift.added;
        question->foundation =
            (question->foundation - solver->options.foundation) + solver->shift.removed;
        question->rigid_modes = solver->shift.rigid_modes;
    }
    return question->buckles ? check_parts_firm(solver, error) : check_unit(question, error);
}
