/* The fast diagonalization of a patch of a plate that varies, with the means of its coefficients.
 * It follows varying_lines.h. */

enum { INNER = 2 * K - 1 };

/* One direction of a patch. */
typedef struct {
    lane mode[INNER][INNER];
    lane bend[INNER], twist[INNER], tension[INNER]; /* the diagonals in that basis */
} Eigenbasis;

typedef struct {
    lane rigidity, foundation;
} Means;

/* A patch inside an opening has no residual, and any rigidity but zero serves. */
LINE Means means_of(const VaryingTable *t, const Window *w) {
    lane rigidity = lane_zero(), foundation = rigidity, count = rigidity;
    FOR_UNROLLED (n, 4) {
        const Coefficients *cell = w->coefficients + n / 2 * w->coefficient_row + n % 2;
        rigidity += cell->rigidity;
        foundation += cell->foundation;
        count += lane_is_positive(cell->rigidity);
    }
    lane none = 1 - lane_is_positive(count), share = 1 / (count + none);
    return (Means){(rigidity + none) * share, t->foundation * foundation * share};
}

LINE void to_modes(const Eigenbasis *basis, const lane nodal[INNER], lane *modes, int stride) {
    FOR_ROLLED (i, INNER) {
        lane sum = lane_zero();
        FOR_UNROLLED (j, INNER) sum += basis->mode[i][j] * nodal[j];
        modes[i * stride] = sum;
    }
}

LINE void from_modes(const Eigenbasis *basis, const lane *modes, int stride, lane nodal[INNER]) {
    FOR_UNROLLED (j, INNER) nodal[j] = lane_zero();
    FOR_ROLLED (i, INNER)
        FOR_UNROLLED (j, INNER) nodal[j] += basis->mode[i][j] * modes[i * stride];
}

/* Solves along x, in place, for mode n along y. */
LINE void solve_row(const Eigenbasis *x, const Eigenbasis *y, Means means, real omega, int n,
                    lane *row) {
    lane residual[INNER], solution[INNER];
    lane shared = means.rigidity * y->bend[n] + y->tension[n] + means.foundation;
    FOR_UNROLLED (j, INNER) residual[j] = row[j], solution[j] = lane_zero();
    FOR_ROLLED (i, INNER) {
        lane sum = lane_zero();
        FOR_UNROLLED (j, INNER) sum += x->mode[i][j] * residual[j];
        sum *= omega /
               (means.rigidity * (x->bend[i] + x->twist[i] * y->twist[n]) + x->tension[i] + shared);
        FOR_UNROLLED (j, INNER) solution[j] += x->mode[i][j] * sum;
    }
    FOR_UNROLLED (j, INNER) row[j] = solution[j];
}
