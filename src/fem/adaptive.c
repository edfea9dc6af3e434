#include "fem/adaptive.h"

#include <math.h>
#include <string.h>

#include "fem/slices.h"

static void integrate_across(Nest *nest, int depth, Sums *sums);

/* Fills the slices, whose places are set. */
static void sample(Nest *nest, int depth, Slice *slices, int count) {
    if (depth == 0) {
        bh_sample_slices(nest, slices, count);
        return;
    }
    const AdaptiveJob *job = nest->job;
    int axis = nest->axis[depth];
    for (Slice *slice = slices; slice < slices + count; slice++) {
        Sums sums = {0, 0, memset(slice->moments, 0, nest->moments[depth] * sizeof(double))};
        nest->x[axis] = field_coordinate(job->field, axis, slice->at);
        integrate_across(nest, depth - 1, &sums);
        slice->total = sums.total;
        slice->doubt = sums.doubt;
    }
}

/* Bisects the largest step between the slices. It is a jump if it does not shrink, and if the
 * values on either side settle, as they do not at a pole. */
static bool find_jump(Nest *nest, int depth, const Slice *slices, double gap[2], Slice *middle) {
    int largest = 0;
    for (int q = 1; q + 1 < RULE_POINTS; q++)
        if (fabs(slices[q + 1].total - slices[q].total) >
            fabs(slices[largest + 1].total - slices[largest].total))
            largest = q;
    double value[2] = {slices[largest].total, slices[largest + 1].total};
    double step = fabs(value[1] - value[0]), last_change[2] = {INFINITY, INFINITY};
    gap[0] = slices[largest].at;
    gap[1] = slices[largest + 1].at;
    for (;;) {
        double width = gap[1] - gap[0];
        middle->at = gap[0] + width / 2;
        sample(nest, depth, middle, 1);
        if (step * width <= nest->allowance[depth] / 2 || width < nest->job->field->inset)
            return true;
        int side = fabs(middle->total - value[0]) > fabs(middle->total - value[1]);
        double change = fabs(middle->total - value[side]);
        if (change > 0.9 * last_change[side] && change * width > nest->allowance[depth] / 16)
            return false;
        last_change[side] = change;
        gap[side] = middle->at;
        value[side] = middle->total;
        double left = fabs(value[1] - value[0]);
        if (left < 0.75 * step) return false;
        step = left;
    }
}

static void integrate(Nest *nest, int depth, double lo, double hi, Sums *sums) {
    const AdaptiveRule *rule = nest->job->rule;
    double length = hi - lo, inset = nest->job->field->inset;
    Slice slices[RULE_POINTS], middle;
    for (int q = 0; q < RULE_POINTS; q++) slices[q].at = lo + length * rule->point[q];
    slices[0].at += fmin(inset, length / 16);
    slices[RULE_POINTS - 1].at -= fmin(inset, length / 16);
    sample(nest, depth, slices, RULE_POINTS);

    double estimate = bh_error_of_slices(rule, slices, length), gap[2];
    bool is_rough = estimate > nest->allowance[depth];
    if (!is_rough || length < 32 * inset || nest->budget <= 0) {
        for (int q = 0; q < RULE_POINTS; q++)
            bh_add_slice(nest, depth, slices + q, length * rule->weight[q], sums);
        if (is_rough) sums->doubt += estimate;
        return;
    }
    /* A jump may cut off very little, so every third cut halves, which bounds the recursion. */
    if (++nest->cuts[depth] % 3 != 0 && find_jump(nest, depth, slices, gap, &middle)) {
        bh_add_slice(nest, depth, &middle, gap[1] - gap[0], sums);
        bh_note_gap(nest->gaps, gap);
    } else {
        gap[0] = gap[1] = lo + length / 2;
    }
    integrate(nest, depth, lo, gap[0], sums);
    integrate(nest, depth, gap[1], hi, sums);
    nest->cuts[depth]--;
}

/* Where a jump crosses the part's edges along one direction, the inner integrals have a kink. */
static void find_kinks(Nest *nest, int depth, Gaps *gaps) {
    const UnitBox *part = &nest->job->part;
    const Field *field = nest->job->field;
    int axis = nest->axis[depth], innermost = nest->axis[0];
    Nest edge = *nest;
    edge.axis[0] = axis;
    edge.gaps = gaps;
    edge.allowance[0] *=
        (part->hi[axis] - part->lo[axis]) / (part->hi[innermost] - part->lo[innermost]);
    for (int corner = 0; corner < 1 << depth; corner++) {
        for (int inner = 0; inner < depth; inner++) {
            int a = nest->axis[inner];
            double t =
                corner >> inner & 1 ? part->hi[a] - field->inset : part->lo[a] + field->inset;
            edge.x[a] = field_coordinate(field, a, t);
        }
        double unused[MAX_NODES] = {0};
        integrate(&edge, 0, part->lo[axis], part->hi[axis], &(Sums){0, 0, unused});
    }
    nest->budget = edge.budget;
    nest->status = edge.status;
}

/* Towards a tip the chords grow too short for the rule's points, so each line also looks where the
 * last chord was. */
static void integrate_line(Nest *nest, Sums *sums) {
    double lo = nest->job->part.lo[nest->axis[0]], hi = nest->job->part.hi[nest->axis[0]];
    Gaps jumps;
    jumps.count = 0;
    nest->gaps = &jumps;
    if (nest->hint > 0) integrate(nest, 0, lo, nest->hint, sums);
    integrate(nest, 0, fmax(lo, nest->hint), hi, sums);
    nest->gaps = NULL;
    double shortest = (hi - lo) / 2;
    for (int n = 1; n < jumps.count; n++) {
        double chord = jumps.gap[n][0] - jumps.gap[n - 1][1];
        if (chord <= 0 || chord >= shortest) continue;
        shortest = chord;
        nest->hint = jumps.gap[n][0] - chord / 2;
    }
}

static void integrate_across(Nest *nest, int depth, Sums *sums) {
    if (depth == 0) {
        integrate_line(nest, sums);
        return;
    }
    double lo = nest->job->part.lo[nest->axis[depth]], hi = nest->job->part.hi[nest->axis[depth]];
    Gaps kinks;
    kinks.count = 0;
    if (isfinite(nest->job->tolerance) && nest->budget > 0) find_kinks(nest, depth, &kinks);
    for (int n = 0; n < kinks.count && nest->budget > 0; n++) {
        double from = fmax(lo, kinks.gap[n][0]), to = kinks.gap[n][1];
        if (to <= from) continue;
        if (from > lo) integrate(nest, depth, lo, from, sums);
        Slice middle = {.at = (from + to) / 2};
        sample(nest, depth, &middle, 1);
        bh_add_slice(nest, depth, &middle, to - from, sums);
        lo = to;
    }
    integrate(nest, depth, lo, hi, sums);
}

/* Inner integrals are the more exact, lest their errors look like roughness from outside. */
static Nest make_nest(const AdaptiveJob *job, bh_error *error) {
    Nest nest = {.job = job, .moments = {1}, .error = error};
    double allowance = job->tolerance / (1 << 2 * job->field->dim);
    int depth = 0;
    FOR_AXES (n) {
        int a = (job->innermost + n) % 3;
        nest.x[a] = field_coordinate(job->field, a, job->part.lo[a]);
        if (!job->field->spans[a]) continue;
        allowance *= 4 * (job->part.hi[a] - job->part.lo[a]);
        nest.axis[depth] = a;
        nest.allowance[depth] = allowance;
        nest.moments[depth + 1] = nest.moments[depth] * job->rule->tests;
        depth++;
    }
    return nest;
}

bh_status bh_integrate_adaptively(const AdaptiveJob *job, CellIntegrals *integrals,
                                  bh_error *error) {
    Nest nest = make_nest(job, error);
    int dim = job->field->dim, tests = job->rule->tests;
    double by_depth[CELL_VALUES];
    Sums sums = {0, 0, memset(by_depth, 0, nest.moments[dim] * sizeof(double))};
    nest.budget = integrals->budget;
    integrate_across(&nest, dim - 1, &sums);
    integrals->budget = nest.budget;
    integrals->doubt += sums.doubt;

    int stride[3] = {1};
    for (int a = 1; a < 3; a++) stride[a] = stride[a - 1] * (job->field->spans[a - 1] ? tests : 1);
    for (int m = 0; m < nest.moments[dim]; m++) {
        int index = 0;
        for (int depth = 0; depth < dim; depth++)
            index += m / nest.moments[depth] % tests * stride[nest.axis[depth]];
        integrals->moments[index] += by_depth[m];
    }
    return nest.status;
}
