/* The operator's 1D factors along a line of cells, in difference form.
 *
 * Shared by the back ends, so it has no include guard. The includer defines the types
 * `real`, `lane` (a SIMD vector of reals, or one real) and `Weight` (either of them), lane_load(),
 * lane_store(), lane_zero(), and LINE, the qualifiers of an inlined function; and includes
 * lines/element.h and lines/unroll.h.
 *
 * A cell's values are split into their rise from end to end and their bulge over that chord. Every
 * rounded coefficient of twist and bend meets only these, and every result is spread back by
 * differences, so constants and linear functions drop out before rounding can amplify them. */
#include "lines/sweep.h"

typedef struct {
    Weight node[K - 1];                             /* positions of the inner nodes */
    Weight slope[2][K - 1], curvature[2][K - 1];    /* of their functions, at both ends */
    Weight bend[K - 1][K - 1], twist[K - 1][K - 1]; /* between bulges */
    Weight mass[K + 1][K + 1];
    Weight rise_bend, rise_twist; /* between rises, which do not couple to bulges inside a cell */
    Weight foundation;
    struct {
        Weight penalty, share;
    } face[3]; /* the lower boundary, inner faces, the upper boundary */
} CellTable;

/* Sum factorization carries three fields from one direction to the next: the products so far that
 * hold only masses, those with one twist, and those that lack only masses. */
enum { MASSES, ONE_TWIST, COMPLETE, FIELDS };

typedef struct {
    lane rise, bulge[K - 1];
} Shape; /* of a function, or the loads on those parts of a test function */

typedef struct {
    lane slope[2], curvature[2]; /* the slopes without the rise */
} Ends;

typedef struct {
    lane moment, kink; /* the loads on a test function's jump in slope and on its curvature */
} FaceLoads;

typedef struct {
    lane shear, mass; /* a cell's share of its upper vertex */
} Carry;

LINE Shape zero_shape(void) {
    Shape shape;
    shape.rise = lane_zero();
    FOR_UNROLLED (j, K - 1) shape.bulge[j] = lane_zero();
    return shape;
}

LINE Shape shape_of(const CellTable *t, const lane u[K + 1]) {
    Shape shape;
    shape.rise = u[K] - u[0];
    FOR_UNROLLED (j, K - 1) shape.bulge[j] = (u[j + 1] - u[0]) - t->node[j] * shape.rise;
    return shape;
}

LINE lane weigh_bulge(const Weight weights[K - 1], const Shape *shape, lane sum) {
    FOR_UNROLLED (j, K - 1) sum += weights[j] * shape->bulge[j];
    return sum;
}

LINE Ends ends_of(const CellTable *t, const Shape *shape) {
    Ends ends;
    FOR_UNROLLED (end, 2) {
        ends.slope[end] = weigh_bulge(t->slope[end], shape, lane_zero());
        ends.curvature[end] = weigh_bulge(t->curvature[end], shape, lane_zero());
    }
    return ends;
}

LINE void add_twist(const CellTable *t, const Shape *shape, Shape *loads) {
    loads->rise += t->rise_twist * shape->rise;
    FOR_UNROLLED (i, K - 1) loads->bulge[i] = weigh_bulge(t->twist[i], shape, loads->bulge[i]);
}

LINE Shape bend_loads(const CellTable *t, const Shape *shape, FaceLoads below, FaceLoads above) {
    Shape loads;
    loads.rise = (below.moment - above.moment) + t->rise_bend * shape->rise;
    FOR_UNROLLED (i, K - 1) {
        lane faces = t->slope[0][i] * below.moment - t->slope[1][i] * above.moment +
                     t->curvature[0][i] * below.kink + t->curvature[1][i] * above.kink;
        loads.bulge[i] = weigh_bulge(t->bend[i], shape, faces);
    }
    return loads;
}

/* Spreads `loads` to a cell's nodes and adds mass times `u`; either may be NULL. The upper vertex
 * goes to the carry, and the other nodes to `out` if they are wanted. */
LINE void finish_cell(const CellTable *t, const Shape *loads, const lane *u, Carry *carry,
                      bool wanted, real *out, int64_t at, int64_t stride) {
    lane y[K + 1];
    FOR_UNROLLED (i, K + 1) y[i] = lane_zero();
    if (loads) {
        lane shear = loads->rise;
        FOR_UNROLLED (j, K - 1) shear -= t->node[j] * loads->bulge[j];
        y[0] = carry->shear - shear;
        FOR_UNROLLED (j, K - 1) y[0] -= y[j + 1] = loads->bulge[j];
        carry->shear = shear;
    }
    if (u) {
        y[0] = loads ? y[0] + carry->mass : carry->mass;
        FOR_UNROLLED (j, K + 1) y[K] += t->mass[K][j] * u[j];
        carry->mass = y[K];
    }
    if (!wanted) return;
    FOR_UNROLLED (i, K) {
        FOR_UNROLLED (j, u ? K + 1 : 0) y[i] += t->mass[i][j] * u[j];
        lane_store(out + at + i * stride, y[i]);
    }
}

/* Cell c, which lies `place` cells after the line's pointers. */
LINE void apply_cell(const CellTable *t, AxisTurn turn, const Line *line, int c, int place,
                     const Shape *shape, Shape complete, Carry carry[FIELDS]) {
    const real *in = line->in + place * K * line->in_stride;
    int64_t at = place * K * line->out_stride, field = line->out_field, stride = line->out_stride;
    lane masses[K + 1], u[K + 1];
    load_cell(in, line->in_stride, masses);
    if (turn != FIRST_AXIS) {
        load_cell(in + ONE_TWIST * line->in_field, line->in_stride, u);
        Shape twisted = shape_of(t, u);
        add_twist(t, &twisted, &complete);
    }
    if (turn != LAST_AXIS) {
        finish_cell(t, NULL, masses, &carry[MASSES], c >= 0, line->out, at, stride);
        Shape loads = zero_shape();
        add_twist(t, shape, &loads);
        finish_cell(t, &loads, turn == FIRST_AXIS ? NULL : u, &carry[ONE_TWIST], c >= 0, line->out,
                    at + ONE_TWIST * field, stride);
    }
    if (turn != FIRST_AXIS) load_cell(in + COMPLETE * line->in_field, line->in_stride, u);
    FOR_UNROLLED (j, turn == LAST_AXIS ? K + 1 : 0) u[j] += t->foundation * masses[j];
    finish_cell(t, &complete, turn == FIRST_AXIS ? NULL : u, &carry[COMPLETE], c >= 0, line->out,
                at + COMPLETE * field, stride);
}

/* What a line remembers of the cells behind it. */
typedef struct {
    Shape shape;
    lane upper_slope, upper_curvature;
    FaceLoads below;
    Carry carry[FIELDS];
} LineState;

LINE LineState start_line(void) {
    LineState state;
    state.shape = zero_shape();
    state.upper_slope = state.upper_curvature = state.below.moment = state.below.kink = lane_zero();
    FOR_UNROLLED (f, FIELDS) state.carry[f].shear = state.carry[f].mass = lane_zero();
    return state;
}

/* A LineState without the carries that the last axis leaves alone. */
typedef struct {
    Shape shape;
    lane upper_slope, upper_curvature;
    FaceLoads below;
    Carry carry;
} PausedLine;

LINE PausedLine pause_line(const LineState *state) {
    PausedLine paused = {state->shape, state->upper_slope, state->upper_curvature, state->below,
                         state->carry[COMPLETE]};
    return paused;
}

LINE LineState resume_line(const PausedLine *paused) {
    LineState state = {paused->shape,
                       paused->upper_slope,
                       paused->upper_curvature,
                       paused->below,
                       {paused->carry, paused->carry, paused->carry}};
    return state;
}

/* The outer cell at an open end only writes the vertex that the last cell has left to it. */
LINE void finish_line(AxisTurn turn, const Line *line, int place, const Carry carry[FIELDS]) {
    FOR_UNROLLED (f, FIELDS)
        if (turn != LAST_AXIS || f == COMPLETE)
            lane_store(line->out + place * K * line->out_stride + f * line->out_field,
                       carry[f].shear + carry[f].mass);
}

/* Does cell c, as in apply_cell(). `ahead` is the next cell's first node in field MASSES. */
LINE void advance_line(const CellTable *t, AxisTurn turn, const Line *line, int c, int place,
                       const real *ahead, LineState *state) {
    int64_t face = line->first + c + 1;
    if (__builtin_expect(face > line->cells, 0)) {
        finish_line(turn, line, place, state->carry);
        return;
    }
    Shape next = zero_shape();
    if (face < line->cells) {
        lane u[K + 1];
        load_cell(ahead, line->in_stride, u);
        next = shape_of(t, u);
    }
    Ends ends = ends_of(t, &next);
    int kind = face == 0 ? 0 : face < line->cells ? 1 : 2;
    lane jump = (next.rise - state->shape.rise) + (ends.slope[0] - state->upper_slope);
    lane curvature = ends.curvature[0] + state->upper_curvature;
    FaceLoads above = {t->face[kind].penalty * jump + t->face[kind].share * curvature,
                       t->face[kind].share * jump};
    if (c >= -1 && face > 0)
        apply_cell(t, turn, line, c, place, &state->shape,
                   bend_loads(t, &state->shape, state->below, above), state->carry);
    state->shape = next;
    state->upper_slope = ends.slope[1];
    state->upper_curvature = ends.curvature[1];
    state->below = above;
}
