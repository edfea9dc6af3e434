#include "fem/slices.h"

#include <math.h>
#include <string.h>

#include "fem/tile.h"

void bh_note_gap(Gaps *gaps, const double gap[2]) {
    if (!gaps || gaps->count == MOST_GAPS) return;
    int n = gaps->count++;
    for (; n > 0 && gaps->gap[n - 1][0] > gap[0]; n--)
        memcpy(gaps->gap[n], gaps->gap[n - 1], sizeof *gaps->gap);
    memcpy(gaps->gap[n], gap, sizeof *gaps->gap);
}

/* A single point without a value, like the centre of sin(r)/r, takes its neighbour's. */
static double value_beside(Nest *nest, double along) {
    const Field *field = nest->job->field;
    double x[3], value = 0;
    FOR_AXES (a) {
        x[a] = a == nest->axis[0] ? along : nest->x[a];
        if (field->spans[a]) x[a] += (0.3 + 0.3 * a) * field->inset * field->mesh.axis[a].size;
    }
    bh_evaluate_field(field, (const double *[]){x, x + 1, x + 2}, (int[]){1, 1, 1}, &value);
    if (isfinite(value)) return value;
    if (nest->status == BH_OK)
        nest->status = bh_refuse_value(field->name, field->mesh.dim, x, value, nest->error);
    nest->budget = 0;
    return 0;
}

void bh_sample_slices(Nest *nest, Slice *slices, int count) {
    const Field *field = nest->job->field;
    int axis = nest->axis[0], counts[3] = {1, 1, 1};
    double along[RULE_POINTS], values[RULE_POINTS];
    const double *x[3] = {nest->x, nest->x + 1, nest->x + 2};
    x[axis] = along;
    counts[axis] = count;
    for (int q = 0; q < count; q++) along[q] = field_coordinate(field, axis, slices[q].at);
    bh_evaluate_field(field, x, counts, values);
    nest->budget -= count;
    for (int q = 0; q < count; q++) {
        slices[q].total = isfinite(values[q]) ? values[q] : value_beside(nest, along[q]);
        slices[q].moments[0] = slices[q].total;
        slices[q].doubt = 0;
    }
}

void bh_add_slice(const Nest *nest, int depth, const Slice *slice, double weight, Sums *sums) {
    const AdaptiveRule *rule = nest->job->rule;
    const UnitBox *cell = &nest->job->cell;
    int axis = nest->axis[depth], count = nest->moments[depth];
    double t = (slice->at - cell->lo[axis]) / (cell->hi[axis] - cell->lo[axis]);
    double above[MAX_NODES] = {0}, below = weight;
    above[rule->tests - 1] = 1;
    for (int i = rule->tests - 1; i > 0; i--) above[i - 1] = above[i] * (t - rule->root[i]);
    for (int i = 0; i < rule->tests; i++) {
        double test = rule->factor[i] * below * above[i];
        below *= t - rule->root[i];
        for (int m = 0; m < count; m++) sums->moments[i * count + m] += test * slice->moments[m];
    }
    sums->total += weight * slice->total;
    sums->doubt += weight * slice->doubt;
}

double bh_error_of_slices(const AdaptiveRule *rule, const Slice *slices, double length) {
    double odd = 0, even = 0;
    for (int q = 0; q < RULE_POINTS; q++) {
        odd += rule->null[0][q] * slices[q].total;
        even += rule->null[1][q] * slices[q].total;
    }
    return length * (fabs(odd) + fabs(even));
}
