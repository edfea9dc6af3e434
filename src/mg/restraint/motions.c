#include "mg/restraint/motions.h"

#include <math.h>

/* Supports that are nearer to one line than this share of the plate count as on it. */
static const double COLLINEAR = 1e-7;

Motions bh_motions(const Form *form, const Mesh *mesh) {
    Motions motions = {0};
    Form bare = {0};
    if (!bh_rigid_motion(&bare, mesh)) return motions;
    motions.motion[motions.count++] = (Motion){.offset = 1};
    for (int a = 0; a < mesh->dim; a++) {
        const End *end = mesh->axis[a].end;
        bool tilts = form->tension[a] == 0;
        if (end[0] == END_SUPPORTED) return (Motions){tilts, {{a, 0, sqrt(3)}}};
        if (end[1] == END_SUPPORTED) return (Motions){tilts, {{a, sqrt(3), -sqrt(3)}}};
        if (tilts && end[0] == END_FREE && end[1] == END_FREE)
            motions.motion[motions.count++] = (Motion){a, -sqrt(3), 2 * sqrt(3)};
    }
    return motions;
}

double bh_unit_foundation(const Form *form, const Mesh *mesh, double tension) {
    double length = 0;
    for (int a = 0; a < mesh->dim; a++) length = fmax(length, mesh->axis[a].size);
    return (form->rigidity / (length * length) + fmax(tension, 0) / 50) / (length * length);
}

Motions bh_soft_motions(const Form *form, const Mesh *mesh) {
    bool soft = form->foundation < 5 * bh_unit_foundation(form, mesh, form_greatest_tension(form));
    return soft ? bh_motions(form, mesh) : (Motions){0};
}

double bh_motion_at(const Motion *motion, const Mesh *mesh, const double point[]) {
    const Axis *axis = &mesh->axis[motion->axis];
    return motion->offset + motion->slope * ((point[motion->axis] - axis->origin) / axis->size);
}

/* Takes orthonormal rows out of the motions' values at a point, and returns what length is left. */
static double remainder_at(const Motions *motions, const Mesh *mesh, const double point[],
                           double rows[][MOST_MOTIONS], int rank, double left[MOST_MOTIONS]) {
    int count = motions->count;
    for (int j = 0; j < count; j++) left[j] = bh_motion_at(&motions->motion[j], mesh, point);
    for (int pass = 0; pass < 2 * rank; pass++) {
        const double *row = rows[pass % rank];
        double overlap = 0;
        for (int j = 0; j < count; j++) overlap += row[j] * left[j];
        for (int j = 0; j < count; j++) left[j] -= overlap * row[j];
    }
    double length = 0;
    for (int j = 0; j < count; j++) length = hypot(length, left[j]);
    return length;
}

int bh_count_unheld(const Motions *motions, const Mesh *mesh, const bh_support *supports,
                    int64_t count) {
    double rows[MOST_MOTIONS][MOST_MOTIONS] = {{0}}, left[MOST_MOTIONS];
    for (int rank = 0; rank < motions->count; rank++) {
        double longest = 0;
        for (int64_t n = 0; n < count; n++) {
            double length = remainder_at(motions, mesh, supports[n].point, rows, rank, left);
            if (length <= longest) continue;
            longest = length;
            for (int j = 0; j < motions->count; j++) rows[rank][j] = left[j] / length;
        }
        if (longest < COLLINEAR) return motions->count - rank;
    }
    return 0;
}

Spectrum bh_bending_spectrum(const Form *form, const Mesh *mesh) {
    Form stiffened = *form;
    if (bh_rigid_motion(&(Form){0}, mesh) &&
        (bh_soft_motions(form, mesh).count > 0 || form->foundation == 0))
        stiffened.foundation += 100 * bh_unit_foundation(form, mesh, 0);
    return bh_form_spectrum(&stiffened, mesh);
}

double bh_remaining_dominance(const Form *form, const Mesh *mesh) {
    if (bh_soft_motions(form, mesh).count == 0) return bh_rigid_dominance(form, mesh);
    double dominance = 1, bending = 500 * bh_unit_foundation(form, mesh, 0);
    Motions all = bh_motions(&(Form){0}, mesh);
    for (const Motion *tilt = all.motion; tilt < all.motion + all.count; tilt++) {
        double tension = form->tension[tilt->axis], size = mesh->axis[tilt->axis].size;
        if (tilt->slope != 0 && tension > 0)
            dominance = fmax(dominance, bending / (form->foundation + tension / (size * size)));
    }
    return dominance;
}
