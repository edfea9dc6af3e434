/* One colour of the smoother on a plate that varies. Any patches can share a batch. */
#ifndef BH_CPU_VARYING_SMOOTH_H
#define BH_CPU_VARYING_SMOOTH_H

#include "cpu/atomic.h"
#include "cpu/windows.h"

typedef struct {
    Windows windows;
    Eigenbasis basis[2];
    lane spare[PIECE];
    lane residual[INNER * INNER + PIECE], solution[INNER * INNER + PIECE];
    int32_t loaded[2][LANES]; /* which bases those are */
    int count;
} Patches;

_Static_assert(sizeof(Patches) <= SCRATCH_BYTES, "the scratch memory is too small");

static void gather_bases(Patches *s, const VaryingTables *tables) {
    bool stale = false; /* a gather spills into the next basis */
    for (int a = 0; a < 2; a++) {
        const int32_t *choice = (const int32_t *)tables->basis_of[a].device - tables->cells.lo[a];
        Blocks blocks = {.row = 0};
        FOR_UNROLLED (l, LANES) {
            int32_t chosen = choice[s->windows.origin[a][l] + 1];
            stale |= chosen != s->loaded[a][l];
            s->loaded[a][l] = chosen;
            blocks.start[l] =
                (const real *)tables->bases[a].device + (int64_t)chosen * EIGENBASIS_SIZE(K);
        }
        if (stale) gather(&blocks, 0, EIGENBASIS_SIZE(K), 1, &s->basis[a], 0);
    }
}

LINE void find_residuals(Patches *s, Window *w, const Smoothing *job) {
    Blocks load = nodes_of(&s->windows, job->b);
    gather(&load, load.row + 1, INNER, INNER, s->residual, INNER);
    if (job->skip_residual) return;
    gather_nodes(&s->windows, w, job->x);
    w->centre = w->u[K * w->u_row + K];
    multiply_windows(&s->windows.table, w, 1);
    for (int j = 0; j < INNER; j++)
        FOR_UNROLLED (i, INNER)
            s->residual[j * INNER + i] -= w->fields[(j + 1) * w->field_row + i + 1];
}

static void diagonalize(Patches *s, Means means, real omega) {
    lane column[INNER];
    FOR_ROLLED (i, INNER) {
        FOR_UNROLLED (j, INNER) column[j] = s->residual[j * INNER + i];
        to_modes(&s->basis[1], column, s->solution + i, INNER);
    }
    FOR_ROLLED (n, INNER)
        solve_row(&s->basis[0], &s->basis[1], means, omega, n, s->solution + n * INNER);
    FOR_ROLLED (i, INNER) {
        from_modes(&s->basis[1], s->solution + i, INNER, column);
        FOR_UNROLLED (j, INNER) s->solution[j * INNER + i] = column[j];
    }
}

/* Here the lanes go along the rows of one patch's inverse. */
static void solve_exactly(Patches *s, int l, const real *inverse, real omega) {
    enum { SIZE = INNER * INNER, GROUPS = (SIZE + LANES - 1) / LANES };
    lane sum[GROUPS] = {0};
    for (int n = 0; n < SIZE; n++) {
        real residual = omega * s->residual[n][l];
        FOR_UNROLLED (group, GROUPS)
            sum[group] += residual * lane_load(inverse + n * SIZE + group * LANES);
    }
    for (int n = 0; n < SIZE; n++) s->solution[n][l] = sum[n / LANES][n % LANES];
}

static void solve_cut_patches(Patches *s, const ExactPatches *exact, real omega) {
    for (int l = 0; l < s->count; l++) {
        int64_t index =
            exact_patch_index(exact, s->windows.origin[0][l] + 1, s->windows.origin[1][l] + 1);
        int64_t chosen = ((const int32_t *)exact->choice.device)[index];
        if (chosen < 0) continue;
        const real *inverses = exact->inverses.device;
        solve_exactly(s, l, inverses + chosen * INNER * INNER * INNER * INNER, omega);
    }
}

static void add_solutions(const Patches *s, const Smoothing *job) {
    Blocks nodes = nodes_of(&s->windows, job->x);
    for (int l = 0; l < s->count; l++) {
        for (int j = 0; j < INNER; j++) {
            real *row = (real *)nodes.start[l] + (j + 1) * nodes.row + 1;
            const real *change = (const real *)(s->solution + j * INNER) + l;
            if (job->colour == EVERY_COLOUR)
                FOR_ROLLED (i, INNER) add_atomically(row + i, change[i * LANES]);
            else
                FOR_UNROLLED (i, INNER) row[i] += change[i * LANES];
        }
    }
}

static void smooth_batch(Patches *s, const Smoothing *job) {
    const Operator *matrix = job->matrix;
    for (int l = s->count; l < LANES; l++)
        for (int a = 0; a < 2; a++) s->windows.origin[a][l] = s->windows.origin[a][0];
    Window w = window_of(&s->windows, matrix, 2, 2);
    gather_coefficients(&s->windows, &w, &matrix->varying);
    gather_bases(s, &matrix->varying);
    find_residuals(s, &w, job);
    diagonalize(s, means_of(&s->windows.table, &w), (real)job->omega);
    if (matrix->exact.choice.device) solve_cut_patches(s, &matrix->exact, (real)job->omega);
    add_solutions(s, job);
    s->count = 0;
}

static void smooth_share(const Smoothing *job, Part part) {
    Patches *s = part.scratch;
    spread_table(job->matrix->cell.device, VARYING_TABLE_SIZE(K), &s->windows.table);
    __builtin_memset(s->loaded, -1, sizeof s->loaded);
    s->count = 0;
    for (int n = 0; n < job->patches.count; n++) {
        Box box = job->patches.box[n];
        Lattice rows = colour_rows(2, job->colour, box);
        for (int64_t row = rows.count[1] * part.index / part.count;
             row < rows.count[1] * (part.index + 1) / part.count; row++) {
            int64_t y = rows.first[1] + colour_step(job->colour, 1) * row;
            for (int64_t x = first_in_row(2, job->colour, box.lo[0], y, 0); x < box.hi[0];
                 x += colour_step(job->colour, 0)) {
                s->windows.origin[0][s->count] = x - 1;
                s->windows.origin[1][s->count] = y - 1;
                if (++s->count == LANES) smooth_batch(s, job);
            }
        }
    }
    if (s->count) smooth_batch(s, job);
}

#endif
