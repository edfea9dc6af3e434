/* The 1D steps of a patch's residual and local solve. The includer defines what cell_lines.h lists.
 *
 * The residual is formed in the patch's eigenbasis: the tables hold the factors already tested with
 * the modes. Three things keep it cheap and accurate:
 *  - Lines are folded into sums and differences of mirrored nodes. On a middle patch the first K
 *    modes are even and the rest odd, so each meets only its own half.
 *  - A neighbouring cell enters only by its slope and curvature at the face.
 *  - The caller subtracts the value at the patch's vertex from all others. What is left shrinks
 *    with the cell, which offsets the growth of the rows' rounding error. */

enum { NODES = 2 * K + 1, MODES = 2 * K - 1, OUTSIDE = 4 };

typedef struct {
    Weight mass[K + 1], twist[K + 1];
    Weight bend[2 + K + 1]; /* the neighbours' slope and curvature, then the nodes */
    Weight edge;            /* what bend gives the edges beyond the eigenvalue times mass */
    Weight mode[K];         /* the mode itself, on the inner nodes */
} ModeRow;

typedef struct {
    Weight slope[K], curvature[K]; /* at the face, of a neighbour's nodes going outwards */
    Weight foundation;
    struct {
        Weight bend, twist; /* the diagonals in the eigenbasis */
        Weight integral;
    } of[MODES];
    ModeRow same[MODES];
} SymmetricPatchTable;

typedef struct {
    SymmetricPatchTable half;
    ModeRow crossed[MODES]; /* against the other parity; zero on a middle patch */
} PatchTable;

typedef struct {
    bool symmetric; /* a middle patch, which needs no `crossed` */
    const SymmetricPatchTable *half;
    const ModeRow *crossed;
} PatchAxis;

typedef struct {
    lane part[2][2 + K + 1]; /* sums and differences, in the order of ModeRow's bend */
} Folded;

typedef enum { BY_MASS, BY_TWIST, BY_BEND, BY_MODE, BY_RIM } Factor;

/* Takes a line of NODES values, or with `inner` one of the MODES inner nodes' values. */
LINE void fold(const lane *u, int stride, bool inner, Folded *f) {
    FOR_UNROLLED (j, K - inner) {
        lane low = u[j * stride], high = u[(2 * (K - inner) - j) * stride];
        f->part[0][2 + inner + j] = low + high;
        f->part[1][2 + inner + j] = low - high;
    }
    f->part[0][2 + K] = u[(K - inner) * stride];
}

/* Takes the slope and curvature of the lower neighbour, then those of the upper one. */
LINE void fold_outside(const lane *outside, int stride, Folded *f) {
    FOR_UNROLLED (j, 2) {
        lane low = outside[j * stride], high = outside[(2 + j) * stride];
        f->part[0][j] = low + high;
        f->part[1][j] = low - high;
    }
}

/* Adds the share of a neighbour's node, `distance` + 1 nodes from the face. */
LINE void add_outside(PatchAxis axis, int distance, lane u, lane *slope, lane *curvature) {
    *slope += axis.half->slope[distance] * u;
    *curvature += axis.half->curvature[distance] * u;
}

LINE lane weigh_part(const ModeRow *row, Factor factor, const Folded *f, int parity, lane sum) {
    if (factor == BY_RIM) {
        FOR_UNROLLED (j, 2) sum += row->bend[j] * f->part[parity][j];
        return sum + row->edge * f->part[parity][2];
    }
    const Weight *weights = factor == BY_MASS    ? row->mass
                            : factor == BY_TWIST ? row->twist
                            : factor == BY_BEND  ? row->bend
                                                 : row->mode;
    int first = factor == BY_BEND ? 0 : factor == BY_MODE ? 3 : 2;
    FOR_UNROLLED (j, 3 + K - parity - first) sum += weights[j] * f->part[parity][first + j];
    return sum;
}

LINE void clear_modes(lane modes[MODES]) {
    FOR_UNROLLED (i, MODES) modes[i] = lane_zero();
}

/* Patches at the boundary loop over their modes, which keeps their code short and their registers
 * few. Arrays in registers cannot be indexed, so they are rotated instead. */
LINE void rotate_in(lane last, lane modes[MODES]) {
    FOR_UNROLLED (i, MODES - 1) modes[i] = modes[i + 1];
    modes[MODES - 1] = last;
}

LINE const ModeRow *row_for(PatchAxis axis, int mode, int parity) {
    return (mode >= K) == parity ? &axis.half->same[mode] : &axis.crossed[mode];
}

LINE void add_modes(PatchAxis axis, Factor factor, const Folded *f, lane modes[MODES]) {
    if (__builtin_expect(axis.symmetric, 1)) {
        FOR_UNROLLED (i, MODES)
            modes[i] = weigh_part(&axis.half->same[i], factor, f, i >= K, modes[i]);
        return;
    }
    FOR_ROLLED (i, MODES)
        rotate_in(weigh_part(row_for(axis, i, 0), factor, f, 0, modes[0]) +
                      weigh_part(row_for(axis, i, 1), factor, f, 1, lane_zero()),
                  modes);
}

LINE void store_modes(const lane modes[MODES], lane *out, int stride) {
    FOR_UNROLLED (i, MODES) out[i * stride] = modes[i];
}

LINE void put_modes(PatchAxis axis, Factor factor, const Folded *f, lane *out, int stride) {
    lane modes[MODES];
    clear_modes(modes);
    add_modes(axis, factor, f, modes);
    store_modes(modes, out, stride);
}

/* Takes a line into the eigenbasis, BY_MASS for a function or BY_MODE for a right-hand side. */
LINE void transform_line(PatchAxis axis, Factor factor, const lane *in, int in_stride, lane *out,
                         int out_stride) {
    Folded f;
    fold(in, in_stride, factor == BY_MODE, &f);
    put_modes(axis, factor, &f, out, out_stride);
}

/* A line of the three fields that cell_lines.h describes. */
typedef struct {
    lane *masses, *one_twist, *complete;
    int stride;
} PatchFields;

/* On the inner nodes, bend is the eigenvalue times mass. So a line's masses give most of its bend,
 * and only the patch's rim must be added. */
LINE void put_masses_and_bend(PatchAxis axis, const Folded *f, PatchFields out, lane bend[MODES]) {
    clear_modes(bend);
    add_modes(axis, BY_MASS, f, bend);
    store_modes(bend, out.masses, out.stride);
    FOR_UNROLLED (i, MODES) bend[i] *= axis.half->of[i].bend;
    add_modes(axis, BY_RIM, f, bend);
}

LINE void first_axis_line(PatchAxis axis, const lane u[NODES], const lane outside[OUTSIDE],
                          PatchFields out) {
    Folded f;
    fold(u, 1, false, &f);
    fold_outside(outside, 1, &f);
    lane bend[MODES];
    put_masses_and_bend(axis, &f, out, bend);
    store_modes(bend, out.complete, out.stride);
    put_modes(axis, BY_TWIST, &f, out.one_twist, out.stride);
}

/* `outside` is of the field `masses`. On the last axis only out.complete is written. */
LINE void later_axis_line(PatchAxis axis, bool last, PatchFields in, const lane *outside,
                          int outside_stride, PatchFields out) {
    Folded f;
    lane one_twist[MODES], complete[MODES];
    clear_modes(one_twist);
    clear_modes(complete);
    fold(in.masses, in.stride, false, &f);
    fold_outside(outside, outside_stride, &f);
    if (last) add_modes(axis, BY_BEND, &f, complete);
    if (!last) put_masses_and_bend(axis, &f, out, complete);
    if (!last) add_modes(axis, BY_TWIST, &f, one_twist);

    fold(in.one_twist, in.stride, false, &f);
    if (!last) add_modes(axis, BY_MASS, &f, one_twist);
    if (!last) store_modes(one_twist, out.one_twist, out.stride);
    add_modes(axis, BY_TWIST, &f, complete);

    fold(in.complete, in.stride, false, &f);
    add_modes(axis, BY_MASS, &f, complete);
    store_modes(complete, out.complete, out.stride);
}

LINE void add_mode(const ModeRow *row, int parity, lane weight, lane part[2][K]) {
    FOR_UNROLLED (j, K - parity) part[parity][j] += row->mode[j] * weight;
}

/* From the eigenbasis back to the inner nodes. `out` may be `in`. */
LINE void expand_line(PatchAxis axis, const lane *in, int in_stride, lane *out, int out_stride) {
    lane part[2][K], modes[MODES];
    FOR_UNROLLED (j, K) part[0][j] = part[1][j] = lane_zero();
    FOR_UNROLLED (i, MODES) modes[i] = in[i * in_stride];
    if (__builtin_expect(axis.symmetric, 1)) {
        FOR_UNROLLED (i, MODES) add_mode(&axis.half->same[i], i >= K, modes[i], part);
    } else {
        FOR_ROLLED (i, MODES) {
            FOR_UNROLLED (parity, 2) add_mode(row_for(axis, i, parity), parity, modes[0], part);
            rotate_in(modes[0], modes);
        }
    }
    FOR_UNROLLED (j, K - 1) {
        out[j * out_stride] = part[0][j] + part[1][j];
        out[(MODES - 1 - j) * out_stride] = part[0][j] - part[1][j];
    }
    out[(K - 1) * out_stride] = part[0][K - 1];
}
