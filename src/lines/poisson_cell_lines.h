/* Poisson's 1D factors along a line of discontinuous cells. The includer defines what cell_lines.h
 * lists.
 *
 * A cell's values are folded into sums and differences of mirrored nodes, which halves its
 * matrices. The stiffness meets the sums only after the one at the ends is taken off, so constants
 * drop out before rounding can amplify them. */
#include "lines/sweep.h"

enum { EVEN, ODD, PARITIES };

/* The middle node of an even degree counts as a sum of its own, and has no difference. */
enum { HALF = K / 2 + 1 };

LINE int count_of(int parity) {
    return parity == EVEN ? HALF : K + 1 - HALF;
}

typedef Weight FoldedMatrix[PARITIES][HALF][HALF];

typedef struct {
    FoldedMatrix mass, stiffness;
    Weight slope[PARITIES][HALF]; /* at the lower end */
    struct {
        Weight penalty, share;
    } face[3]; /* the lower boundary, inner faces, the upper boundary */
} CellTable;

/* Sum factorization carries two fields from one direction to the next: the product so far that
 * holds only masses, and the sum of those that lack only masses. */
enum { MASSES, COMPLETE, FIELDS };

typedef struct {
    lane part[PARITIES][HALF];
} FoldedCell;

LINE FoldedCell zero_cell(void) {
    FoldedCell cell;
    FOR_UNROLLED (j, HALF) cell.part[EVEN][j] = cell.part[ODD][j] = lane_zero();
    return cell;
}

LINE FoldedCell fold_cell(const lane u[K + 1]) {
    FoldedCell cell;
    FOR_UNROLLED (j, HALF) {
        cell.part[EVEN][j] = 2 * j == K ? u[j] : u[j] + u[K - j];
        cell.part[ODD][j] = 2 * j == K ? lane_zero() : u[j] - u[K - j];
    }
    return cell;
}

LINE void store_cell(const FoldedCell *cell, real *at, int64_t stride) {
    FOR_UNROLLED (j, count_of(ODD)) {
        lane_store(at + j * stride, cell->part[EVEN][j] + cell->part[ODD][j]);
        lane_store(at + (K - j) * stride, cell->part[EVEN][j] - cell->part[ODD][j]);
    }
    if (K % 2 == 0) lane_store(at + K / 2 * stride, cell->part[EVEN][K / 2]);
}

LINE FoldedCell without_constant(FoldedCell cell) {
    FOR_UNROLLED (j, HALF - 1)
        cell.part[EVEN][j + 1] -= (real)(2 * (j + 1) == K ? 0.5 : 1) * cell.part[EVEN][0];
    return cell;
}

/* Leaves out the first sum of a cell that is `without_constant`. */
LINE lane weigh(const Weight weights[HALF], const FoldedCell *cell, int parity,
                bool is_without_constant, lane sum) {
    FOR_UNROLLED (j, count_of(parity))
        if (j > 0 || parity == ODD || !is_without_constant)
            sum += weights[j] * cell->part[parity][j];
    return sum;
}

LINE void add_product(const FoldedMatrix matrix, const FoldedCell *cell, bool is_without_constant,
                      FoldedCell *sum) {
    FOR_UNROLLED (p, PARITIES)
        FOR_UNROLLED (i, count_of(p))
            sum->part[p][i] = weigh(matrix[p][i], cell, p, is_without_constant, sum->part[p][i]);
}

typedef struct {
    lane value, slope;
} Trace; /* of a function at a face, or the loads on a test function's jump and slope */

/* What a line remembers of the cells behind it. */
typedef struct {
    Trace upper, below; /* the present cell's upper end, and the loads on its lower face */
} LineState, PausedLine;

LINE LineState start_line(void) {
    LineState state;
    state.upper.value = state.upper.slope = lane_zero();
    state.below = state.upper;
    return state;
}

LINE PausedLine pause_line(const LineState *state) {
    return *state;
}

LINE LineState resume_line(const PausedLine *paused) {
    return *paused;
}

LINE FoldedCell face_loads(const CellTable *t, Trace below, Trace above) {
    const lane on_slopes[PARITIES] = {below.slope - above.slope, below.slope + above.slope};
    FoldedCell loads = zero_cell();
    loads.part[EVEN][0] = (real)0.5 * (below.value - above.value);
    loads.part[ODD][0] = (real)0.5 * (below.value + above.value);
    FOR_UNROLLED (p, PARITIES)
        FOR_UNROLLED (i, count_of(p)) loads.part[p][i] += t->slope[p][i] * on_slopes[p];
    return loads;
}

/* The cell that lies `place` cells after the line's pointers. */
LINE void apply_cell(const CellTable *t, AxisTurn turn, const Line *line, int place,
                     FoldedCell complete) {
    const real *in = line->in + place * CELL_STRIDE * line->in_stride;
    real *out = line->out + place * CELL_STRIDE * line->out_stride;
    lane u[K + 1];
    load_cell(in, line->in_stride, u);
    FoldedCell cell = fold_cell(u);
    if (turn != LAST_AXIS) {
        FoldedCell masses = zero_cell();
        add_product(t->mass, &cell, false, &masses);
        store_cell(&masses, out, line->out_stride);
    }
    cell = without_constant(cell);
    add_product(t->stiffness, &cell, true, &complete);
    if (turn != FIRST_AXIS) {
        load_cell(in + COMPLETE * line->in_field, line->in_stride, u);
        cell = fold_cell(u);
        add_product(t->mass, &cell, false, &complete);
    }
    store_cell(&complete, out + COMPLETE * line->out_field, line->out_stride);
}

/* Does cell c, as in apply_cell(). `ahead` is the next cell's first node in field MASSES. */
LINE void advance_line(const CellTable *t, AxisTurn turn, const Line *line, int c, int place,
                       const real *ahead, LineState *state) {
    int64_t face = line->first + c + 1;
    Trace lower = {lane_zero(), lane_zero()}, upper = lower;
    if (face < line->cells) {
        lane u[K + 1];
        load_cell(ahead, line->in_stride, u);
        FoldedCell next = without_constant(fold_cell(u));
        lane even = weigh(t->slope[EVEN], &next, EVEN, true, lane_zero());
        lane odd = weigh(t->slope[ODD], &next, ODD, true, lane_zero());
        lower.value = u[0], lower.slope = odd + even;
        upper.value = u[K], upper.slope = odd - even;
    }
    int kind = face == 0 ? 0 : face < line->cells ? 1 : 2;
    lane jump = lower.value - state->upper.value, slopes = lower.slope + state->upper.slope;
    Trace above = {t->face[kind].penalty * jump + t->face[kind].share * slopes,
                   t->face[kind].share * jump};
    if (c >= 0) apply_cell(t, turn, line, place, face_loads(t, state->below, above));
    state->upper = upper;
    state->below = above;
}
