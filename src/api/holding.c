/* Refuses a plate, or a part of one, that can move freely or almost so. */
#include <math.h>
#include <stdlib.h>

#include "api/maps/levels.h"
#include "api/maps/parts.h"
#include "api/modes/shift.h"
#include "api/supports.h"

/* As words for the user; NULL if there is none. */
static const char *free_motion(Form form, const Mesh *mesh, const bh_support *supports,
                               int64_t count) {
    const char *unsupported = bh_rigid_motion(&form, mesh);
    if (!unsupported || count == 0) return unsupported;
    FOR_AXES (a) form.tension[a] = fmax(form.tension[a], 0);
    Motions motions = bh_motions(&form, mesh);
    int unheld = bh_count_unheld(&motions, mesh, supports, count);
    if (unheld == 0) return NULL;
    if (motions.count == 1) return unsupported;
    if (count == 1) return "tilt about its only support";
    return unheld == 2 ? "tilt about the point of its supports"
                       : "turn about the line through its supports";
}

static bh_status check_motion(const char *subject, const Form *form, const Mesh *mesh,
                              const bh_support *supports, int64_t count, bh_error *error) {
    const char *motion = free_motion(*form, mesh, supports, count);
    if (!motion) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT,
                   "nothing holds %s: it can %s; clamp or support another face, or give it a "
                   "foundation%s",
                   subject, motion, mesh->dim == 2 ? " or more supports" : "");
}

static bh_status check_dominance(double dominance, double tol, bh_error *error) {
    if (dominance == 1 || tol >= 1e-15 * dominance) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT,
                   "the plate is held so softly that it moves %.0e times more than it bends, and "
                   "double precision cannot give the bending to tol; hold it more firmly%s",
                   dominance, dominance < 1e13 ? ", or raise tol" : "");
}

bh_status bh_check_holding(const bh_options *options, bh_error *error) {
    Mesh mesh = bh_mesh_of(options);
    Form form = bh_form_of(options);
    int64_t count = options->support_count;
    BH_TRY(bh_check_supports(options, &mesh, error));
    if (!mesh.varies)
        BH_TRY(check_motion("the plate", &form, &mesh, options->supports, count, error));
    BH_TRY(bh_check_supports_off_faces(options, &mesh, error));
    if (mesh.varies || count > 0) return BH_OK;
    return check_dominance(bh_remaining_dominance(&form, &mesh), options->tol, error);
}

static void name_part(const bh_solver *solver, const Part *part, bh_error *name) {
    (void)BH_FAIL(name, BH_OK, "the plate");
    for (int face = 3; face >= 0; face--)
        if (!mesh_is_open(&solver->mesh, face / 2, face % 2) &&
            mesh_is_open(&part->box, face / 2, face % 2))
            (void)BH_FAIL(name, BH_OK, "the plate, whose face %c%s the openings remove",
                          "xy"[face / 2], face % 2 ? "max" : "min");
    if (solver->parts->count > 1)
        (void)BH_FAIL(name, BH_OK, "the part around (%.10g, %.10g), which the openings cut loose",
                      part->place[0], part->place[1]);
}

static bh_status check_part(const bh_solver *solver, int index, bh_support *room, bh_error *error) {
    const bh_options *options = &solver->options;
    const Part *part = &solver->parts->part[index];
    Form form = bh_part_form(&solver->form, part);
    int count = bh_supports_of_part(solver->parts, &solver->mesh, index, options->supports,
                                    options->support_count, room);
    bh_error name;
    name_part(solver, part, &name);
    BH_TRY(check_motion(name.message, &form, &part->box, room, count, error));
    if (count > 0) return BH_OK;
    return check_dominance(bh_remaining_dominance(&form, &part->box), options->tol, error);
}

static bh_status check_parts(const bh_solver *solver, bh_error *error) {
    bh_support *room = malloc((solver->options.support_count + 1) * sizeof *room);
    bh_status status = room ? BH_OK : no_room_for_maps(error);
    for (int p = 0; p < solver->parts->count && status == BH_OK; p++)
        status = check_part(solver, p, room, error);
    free(room);
    if (status != BH_OK || bh_count_apart(&solver->form, &solver->mesh) <= MOST_APART)
        return status;
    return BH_FAIL(error, BH_BAD_INPUT,
                   "the openings cut loose more than %d parts that neither faces nor a firm "
                   "foundation hold; solve them one by one",
                   MOST_APART / MOST_MOTIONS);
}

bh_status bh_hold_parts(bh_solver *solver, bh_error *error) {
    BH_TRY(bh_weigh_parts(solver, error));
    if (solver->shift.is_wanted) BH_TRY(bh_shift_foundation(solver, error));
    return bh_team_agree(&solver->team, check_parts(solver, error), error);
}
