#include "mg/restraint/frames.h"

int bh_supports_of_part(const Parts *parts, const Mesh *mesh, int part, const bh_support *supports,
                        int64_t count, bh_support *own) {
    int found = 0;
    for (int64_t n = 0; n < count; n++) {
        Spot spot = bh_find_spot(parts, mesh, supports[n].point);
        if (spot.part == part)
            own[found++] = (bh_support){{spot.in_box[0], spot.in_box[1]}, supports[n].stiffness};
    }
    return found;
}

static Motions soft_motions_of(const Form *form, const Part *part) {
    Form own = bh_part_form(form, part);
    return bh_soft_motions(&own, &part->box);
}

int bh_count_apart(const Form *form, const Mesh *mesh) {
    if (!form->parts) return bh_soft_motions(form, mesh).count;
    int count = 0;
    for (int p = 0; p < form->parts->count; p++)
        count += soft_motions_of(form, &form->parts->part[p]).count;
    return count;
}

/* A motion that is held far more softly than another would drown in that one's rounding. */
static void align(Frame *frame, const Form *form, double area, const bh_support *supports,
                  int count) {
    double most = 100 * area * bh_unit_foundation(form, &frame->box, form_greatest_tension(form));
    bh_align_motions(&frame->plain, &frame->box, supports, count, most, frame->row);
}

static int frame_box(const Form *form, const Mesh *mesh, const bh_support *supports, int count,
                     Frame *frame) {
    *frame = (Frame){.box = *mesh, .plain = bh_soft_motions(form, mesh)};
    double area = mesh->axis[0].size * mesh->axis[1].size * mesh->axis[2].size;
    frame->bedding = form->foundation * area;
    align(frame, form, area, supports, count);
    return frame->plain.count > 0;
}

int bh_make_frames(const Form *form, const Mesh *mesh, const bh_support *supports, int count,
                   bh_support *room, Frame frames[MOST_APART]) {
    if (!form->parts) return frame_box(form, mesh, supports, count, frames);
    Frame *frame = frames;
    for (int p = 0; p < form->parts->count; p++) {
        const Part *part = &form->parts->part[p];
        Motions plain = soft_motions_of(form, part);
        if (plain.count == 0) continue;
        double norm = bh_fit_motions(part, &plain);
        *frame =
            (Frame){p, part->box, plain, .norm = norm, .bedding = part->bed.total > 0 ? norm : 0};
        Form own = bh_part_form(form, part);
        align(frame++, &own, part->area.total, room,
              bh_supports_of_part(form->parts, mesh, p, supports, count, room));
    }
    return (int)(frame - frames);
}

double bh_frame_at(const Frame *frame, int index, const Form *form, const Mesh *mesh,
                   const double point[2]) {
    if (!form->parts)
        return bh_combination_at(&frame->plain, &frame->box, frame->row[index], point);
    Spot spot = bh_find_spot(form->parts, mesh, point);
    if (spot.part != frame->part) return 0;
    return bh_combination_at(&frame->plain, &frame->box, frame->row[index], spot.in_box);
}
