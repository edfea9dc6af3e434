/* The 1D steps of a Poisson patch's solve. It follows poisson_cell_lines.h.
 *
 * The fast diagonalization is exact, so a patch's new values do not depend on its old ones, and no
 * residual is formed. The neighbours enter the right-hand side by their value and slope at the
 * patch's faces. The caller subtracts the value at the patch's vertex from those values, which is
 * also the value beyond the boundary, and adds it to the solution; see patch_lines.h for why. */

enum { NODES = 2 * CELL_STRIDE, MODES = NODES };

/* The lower neighbour's value and its slope going outwards, then the upper one's. */
enum { SIDE_VALUE, SIDE_SLOPE, PER_SIDE, OUTSIDE = 2 * PER_SIDE };

/* A mode's weights for the sums, or for the differences, of mirrored nodes. */
typedef struct {
    Weight mode[CELL_STRIDE], side[PER_SIDE];
    Weight mass[CELL_STRIDE]; /* the mass matrix times the mode */
} ModeRow;

typedef struct {
    Weight slope[K]; /* at the face, of a neighbour's further nodes going outwards */
    FoldedMatrix mass;
    Weight eigenvalue[MODES];
    ModeRow same[MODES]; /* on a middle patch the first half is even, and the rest odd */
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
    lane part[PARITIES][CELL_STRIDE], side[PARITIES][PER_SIDE];
} Folded;

/* A function's values, or a right-hand side to which the neighbours add. */
typedef enum { OF_FUNCTION, OF_LOAD_AND_SIDES } LineKind;

/* Adds the share of a neighbour's node, `distance` + 1 nodes from the face. */
LINE lane add_to_slope(PatchAxis axis, int distance, lane u, lane on_face, lane slope) {
    return slope + axis.half->slope[distance] * (u - on_face);
}

/* Multiplies a line of nodes by the mass matrix, in place. */
LINE void weigh_by_mass(PatchAxis axis, lane *line, int stride) {
    enum { REALS = sizeof(lane) / BH_REAL_BYTES };
    FOR_UNROLLED (c, 2) {
        lane u[K + 1];
        FOR_UNROLLED (j, K + 1) u[j] = line[(c * CELL_STRIDE + j) * stride];
        FoldedCell cell = fold_cell(u), product = zero_cell();
        add_product(axis.half->mass, &cell, false, &product);
        store_cell(&product, (real *)(line + c * CELL_STRIDE * stride), REALS * stride);
    }
}

LINE lane weigh_part(const ModeRow *row, LineKind kind, const Folded *f, int parity, lane sum) {
    const Weight *weights = kind == OF_FUNCTION ? row->mass : row->mode;
    FOR_UNROLLED (j, CELL_STRIDE) sum += weights[j] * f->part[parity][j];
    FOR_UNROLLED (j, kind == OF_LOAD_AND_SIDES ? PER_SIDE : 0)
        sum += row->side[j] * f->side[parity][j];
    return sum;
}

LINE const ModeRow *row_for(PatchAxis axis, int mode, int parity) {
    return (mode >= CELL_STRIDE) == parity ? &axis.half->same[mode] : &axis.crossed[mode];
}

/* Takes a line into the eigenbasis. `out` may be `in`, and must not be an array in registers:
 * patches at the boundary loop over their modes, which keeps their code short. */
LINE void transform_line(PatchAxis axis, LineKind kind, const lane *in, int in_stride,
                         const lane *outside, int outside_stride, lane *out, int out_stride) {
    Folded f;
    FOR_UNROLLED (j, CELL_STRIDE) {
        lane low = in[j * in_stride], high = in[(NODES - 1 - j) * in_stride];
        f.part[EVEN][j] = low + high;
        f.part[ODD][j] = low - high;
    }
    FOR_UNROLLED (j, kind == OF_LOAD_AND_SIDES ? PER_SIDE : 0) {
        lane low = outside[j * outside_stride], high = outside[(PER_SIDE + j) * outside_stride];
        f.side[EVEN][j] = low + high;
        f.side[ODD][j] = low - high;
    }
    if (__builtin_expect(axis.symmetric, 1)) {
        FOR_UNROLLED (i, MODES)
            out[i * out_stride] =
                weigh_part(&axis.half->same[i], kind, &f, i >= CELL_STRIDE, lane_zero());
        return;
    }
    FOR_ROLLED (i, MODES)
        out[i * out_stride] = weigh_part(row_for(axis, i, EVEN), kind, &f, EVEN, lane_zero()) +
                              weigh_part(row_for(axis, i, ODD), kind, &f, ODD, lane_zero());
}

LINE void add_mode(const ModeRow *row, lane weight, lane part[CELL_STRIDE]) {
    FOR_UNROLLED (j, CELL_STRIDE) part[j] += row->mode[j] * weight;
}

/* From the eigenbasis back to the nodes, plus a constant. The modes are first multiplied by the
 * gains, unless those are NULL. `out` may be `in`, which must not be an array in registers. */
LINE void expand_line(PatchAxis axis, const lane *in, int in_stride, const real *gain,
                      lane constant, lane *out, int out_stride) {
    lane part[PARITIES][CELL_STRIDE];
    FOR_UNROLLED (j, CELL_STRIDE) part[EVEN][j] = constant, part[ODD][j] = lane_zero();
    if (__builtin_expect(axis.symmetric, 1)) {
        FOR_UNROLLED (i, MODES)
            add_mode(&axis.half->same[i], gain ? gain[i] * in[i * in_stride] : in[i * in_stride],
                     part[i >= CELL_STRIDE]);
    } else {
        FOR_ROLLED (i, MODES) {
            lane weight = gain ? gain[i] * in[i * in_stride] : in[i * in_stride];
            FOR_UNROLLED (p, PARITIES) add_mode(row_for(axis, i, p), weight, part[p]);
        }
    }
    FOR_UNROLLED (j, CELL_STRIDE) {
        out[j * out_stride] = part[EVEN][j] + part[ODD][j];
        out[(NODES - 1 - j) * out_stride] = part[EVEN][j] - part[ODD][j];
    }
}
