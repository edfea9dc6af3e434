#include "fem/sweeps.h"

#include <stdlib.h>
#include <string.h>

#include "fem/simd.h"
#include "lines/unroll.h"

enum { PADDED_POINTS = (MAX_POINTS + SWEEP_LANES - 1) / SWEEP_LANES * SWEEP_LANES };

/* With a constant number of inputs, the sums unroll and stay in registers. */
#define EACH_COUNT(X) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9)
_Static_assert(MAX_POINTS == 9, "EACH_COUNT must reach MAX_POINTS");

/* One side of a sweep: each cell has `count` rows, and the next cell's start `step` rows on. */
typedef struct {
    int count, step;
} Rows;

/* One small matrix for each cell of several lines of cells. A row is `width` values. */
typedef struct {
    Rows in, out;
    int cells, width, lines;
    double weight[MAX_POINTS][PADDED_POINTS]; /* by input, then output */
} Sweep;

static int rows_in_line(Rows rows, int cells) {
    return (cells - 1) * rows.step + rows.count;
}

/* Rows of one value: the lanes are a cell's outputs. The next cell overwrites the spare ones. */
INLINED void sweep_values(const Sweep *restrict s, int inputs, const double *restrict in,
                          double *restrict out) {
    bool shares_rows = s->out.step < s->out.count;
    for (int cell = 0; cell < s->cells; cell++, in += s->in.step, out += s->out.step) {
        double from_below = shares_rows && cell > 0 ? out[0] : 0;
        BH_ROLL for (int first = 0; first < s->out.count; first += SWEEP_LANES) {
#pragma omp simd simdlen(SWEEP_LANES)
            for (int l = 0; l < SWEEP_LANES; l++) {
                double sum = s->weight[0][first + l] * in[0];
                for (int i = 1; i < inputs; i++) sum += s->weight[i][first + l] * in[i];
                out[first + l] = sum;
            }
        }
        if (shares_rows) out[0] += from_below;
    }
}

INLINED double output_at(const Sweep *s, int inputs, int output, const double *in) {
    double sum = s->weight[0][output] * in[0];
    for (int i = 1; i < inputs; i++) sum += s->weight[i][output] * in[i * s->width];
    return sum;
}

/* The lanes lie along the rows. A row's end comes first, because its spare lanes spill into the
 * start of the next row. */
INLINED void sweep_rows(const Sweep *restrict s, int inputs, const double *restrict in,
                        double *restrict out) {
    bool shares_rows = s->out.step < s->out.count;
    for (int cell = 0; cell < s->cells; cell++) {
        int added = shares_rows && cell > 0;
        for (int x = (s->width - 1) / SWEEP_LANES * SWEEP_LANES; x >= 0; x -= SWEEP_LANES) {
            if (added) {
#pragma omp simd simdlen(SWEEP_LANES)
                for (int l = 0; l < SWEEP_LANES; l++)
                    out[x + l] += output_at(s, inputs, 0, in + x + l);
            }
            BH_ROLL for (int o = added; o < s->out.count; o++) {
#pragma omp simd simdlen(SWEEP_LANES)
                for (int l = 0; l < SWEEP_LANES; l++)
                    out[o * s->width + x + l] = output_at(s, inputs, o, in + x + l);
            }
        }
        in += s->in.step * s->width;
        out += s->out.step * s->width;
    }
}

INLINED void sweep_lines(const Sweep *s, int inputs, const double *in, double *out) {
    for (int line = 0; line < s->lines; line++) {
        if (s->width == 1)
            sweep_values(s, inputs, in, out);
        else
            sweep_rows(s, inputs, in, out);
        in += rows_in_line(s->in, s->cells) * s->width;
        out += rows_in_line(s->out, s->cells) * s->width;
    }
}

WIDEST_SIMD static void run_sweep(const Sweep *restrict s, const double *restrict in,
                                  double *restrict out) {
#define SWEEP_WITH(n)                                                                              \
    if (s->in.count == n) sweep_lines(s, n, in, out);
    EACH_COUNT(SWEEP_WITH)
}

/* With inputs + 1 outputs, whose sum stays in a register. */
INLINED void add_squares(const Sweep *restrict s, int inputs, const double *restrict in,
                         const double *restrict targets, const double *restrict weights,
                         double *restrict squares) {
    for (int cell = 0; cell < s->cells; cell++) {
        for (int x = 0; x < s->width; x += SWEEP_LANES) {
#pragma omp simd simdlen(SWEEP_LANES)
            for (int l = 0; l < SWEEP_LANES; l++) {
                double sum = squares[x + l];
                FOR_UNROLLED (o, inputs + 1) {
                    double distance =
                        output_at(s, inputs, o, in + x + l) - targets[o * s->width + x + l];
                    sum += weights[o] * distance * distance;
                }
                squares[x + l] = sum;
            }
        }
        in += s->in.step * s->width;
        targets += s->out.step * s->width;
    }
}

WIDEST_SIMD static void run_squares(const Sweep *restrict s, const double *restrict in,
                                    const double *restrict targets, const double *restrict weights,
                                    double *restrict squares) {
    memset(squares, 0, (s->width + SWEEP_LANES) * sizeof *squares);
#define SQUARES_WITH(n)                                                                            \
    if (n > MIN_DEGREE && n <= MAX_NODES && s->in.count == n)                                      \
        add_squares(s, n, in, targets, weights, squares);
    EACH_COUNT(SQUARES_WITH)
}

static Sweep sweep_along(const Sampling *sampling, int axis, Block in, bool to_nodes) {
    Rows nodes = {sampling->degree + 1, sampling->degree + sampling->discontinuous},
         samples = {sampling->count, sampling->count};
    BlockLines along = block_lines(in.extent, axis);
    Sweep s = {.in = to_nodes ? samples : nodes,
               .out = to_nodes ? nodes : samples,
               .cells = sampling->cells,
               .width = along.width,
               .lines = along.lines};
    for (int i = 0; i < s.in.count; i++)
        for (int o = 0; o < s.out.count; o++)
            s.weight[i][o] = to_nodes ? sampling->weight[i][o] : sampling->weight[o][i];
    return s;
}

static double factor_of_cell(const Sampling *sampling, int cell) {
    double width = axis_relative_width(sampling->uneven, sampling->first_cell + cell), factor = 1;
    for (int p = 0; p < abs(sampling->power); p++) factor *= width;
    return sampling->power < 0 ? 1 / factor : factor;
}

WIDEST_SIMD static void add_cell(const Sweep *restrict s, double factor, const double *restrict in,
                                 double *restrict out) {
    for (int line = 0; line < s->lines; line++) {
        for (int o = 0; o < s->out.count; o++) {
            for (int i = 0; i < s->in.count; i++) {
                double weight = factor * s->weight[i][o];
#pragma omp simd
                for (int x = 0; x < s->width; x++)
                    out[o * s->width + x] += weight * in[i * s->width + x];
            }
        }
        in += rows_in_line(s->in, s->cells) * s->width;
        out += rows_in_line(s->out, s->cells) * s->width;
    }
}

static void run_uneven_sweep(const Sampling *sampling, const Sweep *s, const double *in,
                             double *out) {
    memset(out, 0, sizeof *out * s->lines * rows_in_line(s->out, s->cells) * s->width);
    for (int cell = 0; cell < s->cells; cell++)
        add_cell(s, factor_of_cell(sampling, cell), in + cell * s->in.step * s->width,
                 out + cell * s->out.step * s->width);
}

static Block sweep(const Sampling *sampling, int axis, Block in, bool to_nodes, double *out) {
    if (sampling->degree == 0) return in;
    Sweep s = sweep_along(sampling, axis, in, to_nodes);
    if (sampling->uneven && sampling->power != 0)
        run_uneven_sweep(sampling, &s, in.values, out);
    else
        run_sweep(&s, in.values, out);
    return block_like(in, axis, rows_in_line(s.out, s.cells), out);
}

Block bh_sweep_to_samples(const Sampling *sampling, int axis, Block in, double *out) {
    return sweep(sampling, axis, in, false, out);
}

Block bh_sweep_to_nodes(const Sampling *sampling, int axis, Block in, double *out) {
    return sweep(sampling, axis, in, true, out);
}

Block bh_sweep_to_squares(const Sampling *sampling, int axis, Block in, const double *targets,
                          const double *weights, double *out) {
    Sweep s = sweep_along(sampling, axis, in, false);
    run_squares(&s, in.values, targets, weights, out);
    return block_like(in, axis, 1, out);
}
