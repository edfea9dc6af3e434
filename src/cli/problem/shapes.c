#include "cli/problem/shapes.h"

#include "io/failure.h"

#include <math.h>
#include <stdlib.h>

static const struct {
    const char *option;
    const char *form[2]; /* in 2D and in 3D; NULL where there is no such shape */
    int numbers[2];
} kinds[] = {
    [BH_SHAPE_PATCH] = {"patch-load", {"X0,Y0,X1,Y1,Q", "X0,Y0,Z0,X1,Y1,Z1,Q"}, {5, 7}},
    [BH_SHAPE_DISC] = {"disc-load", {"X,Y,R,Q"}, {4}},
    [BH_SHAPE_LINE] = {"line-load", {"X0,Y0,X1,Y1,P"}, {5}},
};

static const tuple *numbers_of(const shaped_loads *shapes, int index, bh_shape_kind *kind) {
    const tuple_list *const lists[] = {&shapes->patches, &shapes->discs, &shapes->lines};
    for (*kind = BH_SHAPE_PATCH; *kind < BH_SHAPE_LINE && index >= lists[*kind]->count; ++*kind)
        index -= lists[*kind]->count;
    return &lists[*kind]->items[index];
}

bh_shape shapes_get(const shaped_loads *shapes, int dim, int index) {
    bh_shape shape = {0};
    const tuple *numbers = numbers_of(shapes, index, &shape.kind);
    shape.intensity = numbers->entry[numbers->count - 1];
    if (shape.kind == BH_SHAPE_DISC) {
        shape.centre[0] = numbers->entry[0];
        shape.centre[1] = numbers->entry[1];
        shape.radius = numbers->entry[2];
        return shape;
    }
    for (int axis = 0; axis < dim; axis++) {
        shape.from[axis] = numbers->entry[axis];
        shape.to[axis] = numbers->entry[dim + axis];
    }
    return shape;
}

static bh_status check_count(const shaped_loads *shapes, int dim, int index, bh_error *error) {
    bh_shape_kind kind;
    const int given = numbers_of(shapes, index, &kind)->count;
    const char *form = kinds[kind].form[dim == 3];
    if (!form)
        return fail(error, BH_BAD_INPUT, "--%s is for 2D; in 3D, use --patch-load or --load",
                    kinds[kind].option);
    if (given == kinds[kind].numbers[dim == 3]) return BH_OK;
    return fail(error, BH_BAD_INPUT, "--%s takes the %d numbers %s in %dD, not %d",
                kinds[kind].option, kinds[kind].numbers[dim == 3], form, dim, given);
}

bh_status shapes_check(const shaped_loads *shapes, const bh_options *options, bh_error *error) {
    for (int n = 0; n < shapes_count(shapes); n++) {
        TRY(check_count(shapes, options->dim, n, error));
        const bh_shape shape = shapes_get(shapes, options->dim, n);
        TRY(bh_check_shape(options, &shape, NULL, error));
    }
    return BH_OK;
}

static void append_shape(const shaped_loads *shapes, int index, bh_error *sentence) {
    bh_shape_kind kind;
    const tuple *numbers = numbers_of(shapes, index, &kind);
    append_message(sentence, "--%s", kinds[kind].option);
    for (int i = 0; i < numbers->count; i++)
        append_message(sentence, "%c%.10g", i ? ',' : ' ', numbers->entry[i]);
}

/* The shapes that lose a share of their force in one way. */
typedef struct {
    int count, worst;
    double greatest_share;
} losses;

static void note_loss(losses *lost, int index, double share) {
    lost->count += share > 0;
    if (share <= lost->greatest_share) return;
    lost->greatest_share = share;
    lost->worst = index;
}

static bh_error describe_losses(const shaped_loads *shapes, losses lost, const char *place) {
    bh_error sentence = {""};
    append_message(&sentence, "%.3g%% of ", 100 * lost.greatest_share);
    append_shape(shapes, lost.worst, &sentence);
    append_message(&sentence, " is %s and is left out", place);
    if (lost.count > 1)
        append_message(&sentence, ", as is part of %d more load%s", lost.count - 1,
                       lost.count > 2 ? "s" : "");
    return sentence;
}

static double whole_force(const bh_shape *shape) {
    const double across = shape->to[0] - shape->from[0], up = shape->to[1] - shape->from[1];
    return shape->intensity * (shape->kind == BH_SHAPE_DISC   ? M_PI * shape->radius * shape->radius
                               : shape->kind == BH_SHAPE_LINE ? hypot(across, up)
                                                              : fabs(across * up));
}

void shapes_warn(const shaped_loads *shapes, const bh_options *options, json_t *warnings) {
    bh_options whole_box = *options;
    whole_box.opening_count = 0;
    losses outside = {0}, in_openings = {0};
    double force_in_openings = 0;
    for (int n = 0; n < shapes_count(shapes); n++) {
        const bh_shape shape = shapes_get(shapes, options->dim, n);
        double in_box = 1, on_plate = 1;
        if (bh_check_shape(&whole_box, &shape, &in_box, NULL) != BH_OK) continue;
        note_loss(&outside, n, 1 - in_box);
        if (options->opening_count == 0 ||
            bh_check_shape(options, &shape, &on_plate, NULL) != BH_OK)
            continue;
        note_loss(&in_openings, n, in_box - on_plate);
        force_in_openings += (in_box - on_plate) * whole_force(&shape);
    }
    if (outside.count > 0) {
        bh_error sentence = describe_losses(shapes, outside, "outside the box");
        append_message(&sentence,
                       "; if that is not meant, check the coordinates, --size and --origin.");
        json_array_append_new(warnings, json_text(sentence.message));
    }
    if (in_openings.count > 0) {
        bh_error sentence = describe_losses(shapes, in_openings, "in an opening");
        append_message(
            &sentence,
            ": a force of %.6g. If the opening's edges carry it, add a --line-load there.",
            force_in_openings);
        json_array_append_new(warnings, json_text(sentence.message));
    }
}

bh_status shapes_add(const shaped_loads *shapes, const bh_options *options, bh_solver *solver,
                     bh_error *error) {
    for (int n = 0; n < shapes_count(shapes); n++) {
        const bh_shape shape = shapes_get(shapes, options->dim, n);
        TRY(bh_add_shaped_load(solver, &shape, error));
    }
    return BH_OK;
}

void shapes_free(shaped_loads *shapes) {
    free(shapes->patches.items);
    free(shapes->discs.items);
    free(shapes->lines.items);
}
