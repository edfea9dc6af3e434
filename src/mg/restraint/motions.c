#include "mg/restraint/motions.h"

#include <float.h>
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
        if (end[0] == END_SUPPORTED) return (Motions){tilts, {{a, 0, sqrt(3), 0}}};
        if (end[1] == END_SUPPORTED) return (Motions){tilts, {{a, sqrt(3), -sqrt(3), 0}}};
        if (tilts && end[0] == END_FREE && end[1] == END_FREE)
            motions.motion[motions.count++] = (Motion){a, -sqrt(3), 2 * sqrt(3), 0};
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

static double share_along(const Mesh *mesh, int axis, const double point[]) {
    return (point[axis] - mesh->axis[axis].origin) / mesh->axis[axis].size;
}

static void values_at(const Motions *motions, const Mesh *mesh, const double point[],
                      double values[MOST_MOTIONS]) {
    for (int j = 0; j < MOST_MOTIONS; j++) {
        const Motion *motion = &motions->motion[j];
        values[j] = motion->offset + motion->slope * share_along(mesh, motion->axis, point) +
                    motion->cross * share_along(mesh, !motion->axis, point);
        if (j >= motions->count) values[j] = 0;
    }
}

static double rounding_of_values(const Mesh *mesh) {
    double farthest = 0;
    FOR_AXES (a) farthest = fmax(farthest, fabs(mesh->axis[a].origin) / mesh->axis[a].size);
    return 32 * DBL_EPSILON * (1 + farthest);
}

static double product(const double one[], const double other[]) {
    double sum = 0;
    for (int j = 0; j < MOST_MOTIONS; j++) sum += one[j] * other[j];
    return sum;
}

/* Takes the first `rank` rows out of the values. If more than `least` of their length is left, and
 * that times the weight is the best so far, they become the next row. */
static void offer_row(double values[], double weight, double least, int rank,
                      double rows[][MOST_MOTIONS], double *best) {
    for (int pass = 0; pass < 2 * rank; pass++) {
        const double *row = rows[pass % rank];
        double overlap = product(row, values);
        for (int j = 0; j < MOST_MOTIONS; j++) values[j] -= overlap * row[j];
    }
    double length = sqrt(product(values, values));
    if (length <= least || weight * length <= *best) return;
    *best = weight * length;
    for (int j = 0; j < MOST_MOTIONS; j++) rows[rank][j] = values[j] / length;
}

int bh_count_unheld(const Motions *motions, const Mesh *mesh, const bh_support *supports,
                    int64_t count) {
    double rows[MOST_MOTIONS][MOST_MOTIONS] = {{0}}, values[MOST_MOTIONS];
    double least = fmax(COLLINEAR, rounding_of_values(mesh));
    for (int rank = 0; rank < motions->count; rank++) {
        double best = 0;
        for (int64_t n = 0; n < count; n++) {
            values_at(motions, mesh, supports[n].point, values);
            offer_row(values, 1, least, rank, rows, &best);
        }
        if (best == 0) return motions->count - rank;
    }
    return 0;
}

void bh_align_motions(const Motions *motions, const Mesh *mesh, const bh_support *supports,
                      int64_t count, double most, double rows[MOST_MOTIONS][MOST_MOTIONS]) {
    double values[MOST_MOTIONS];
    for (int rank = 0; rank < motions->count; rank++) {
        double best = 0;
        for (int64_t n = 0; n < count; n++) {
            values_at(motions, mesh, supports[n].point, values);
            offer_row(values, sqrt(fmin(supports[n].stiffness, most)), rounding_of_values(mesh),
                      rank, rows, &best);
        }
        for (int free = 0; free < motions->count && best == 0; free++) {
            for (int j = 0; j < MOST_MOTIONS; j++) values[j] = j == free;
            offer_row(values, 1, 0.5, rank, rows, &best);
        }
    }
}

double bh_combination_at(const Motions *motions, const Mesh *mesh, const double *row,
                         const double *point) {
    double values[MOST_MOTIONS];
    values_at(motions, mesh, point, values);
    double value = product(row, values);
    return fabs(value) > rounding_of_values(mesh) ? value : 0;
}

static Spectrum spectrum_of_box(const Form *form, const Mesh *mesh) {
    Form stiffened = *form;
    if (bh_rigid_motion(&(Form){0}, mesh) &&
        (bh_soft_motions(form, mesh).count > 0 || form->foundation == 0))
        stiffened.foundation += 100 * bh_unit_foundation(form, mesh, 0);
    return bh_form_spectrum(&stiffened, mesh);
}

Spectrum bh_bending_spectrum(const Form *form, const Mesh *mesh) {
    Spectrum spectrum = spectrum_of_box(form, mesh);
    for (int p = 0; form->parts && p < form->parts->count; p++) {
        Form own = bh_part_form(form, &form->parts->part[p]);
        Mesh box = form->parts->part[p].box;
        for (int a = 0; a < 2; a++)
            box.axis[a].cells = max64(1, llround(box.axis[a].size / mesh_spacing(mesh, a)));
        wide ratio = bh_form_weights(&own, &box).scale / bh_form_weights(form, mesh).scale;
        double lowest = (double)(spectrum_of_box(&own, &box).lowest * ratio);
        spectrum.lowest = p == 0 ? lowest : fmin(spectrum.lowest, lowest);
    }
    return spectrum;
}

static double dominance_of_box(const Form *form, const Mesh *mesh) {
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

double bh_remaining_dominance(const Form *form, const Mesh *mesh) {
    if (!form->parts) return dominance_of_box(form, mesh);
    double dominance = 1;
    for (int p = 0; p < form->parts->count; p++) {
        Form own = bh_part_form(form, &form->parts->part[p]);
        dominance = fmax(dominance, dominance_of_box(&own, &form->parts->part[p].box));
    }
    return dominance;
}
