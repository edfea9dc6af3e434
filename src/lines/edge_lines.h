/* The terms that Poisson's ratio adds at a plate's free edges; fem/form.h gives them. They are few,
 * so they work on single values. The includer defines what cell_lines.h lists, and includes
 * backend/jobs.h. Slopes are outward,
 * and are formed from differences. */

typedef struct {
    real half_ratio, weight; /* the second is the first times both twist weights */
    real slope[K + 1];       /* at an end, of the nodes from there inwards */
} EdgeWeights;

typedef struct {
    EdgeWeights of;
    real stiffness[K + 1][K + 1];
} EdgeTable;

LINE real slope_at(const EdgeWeights *t, const real *end, int64_t inwards) {
    real slope = 0;
    FOR_ROLLED (j, K) slope += t->slope[j + 1] * (end[(j + 1) * inwards] - end[0]);
    return slope;
}

/* The two edges across one direction. Index 0 is that direction, and 1 runs along the edges. The
 * pointers and the nodes count from the first node that is written. */
typedef struct {
    const real *x;
    real *y;
    int64_t x_stride[2], y_stride[2];
    int64_t lowest[2], highest[2]; /* the mesh's */
    int64_t written[2];            /* nodes */
    bool is_free[2][2];
    real sign;
} EdgePair;

static inline EdgePair edge_pair(const Mesh *mesh, int axis, Box written, const Vector *x,
                                 Vector *y, bool residual) {
    EdgePair pair;
    pair.x = (const real *)x->data + vector_index(x, written.lo[0], written.lo[1], 0);
    pair.y = (real *)y->data + vector_index(y, written.lo[0], written.lo[1], 0);
    pair.sign = residual ? 1 : -1;
    for (int n = 0; n < 2; n++) {
        int a = n ? !axis : axis;
        pair.x_stride[n] = vector_stride(x, a);
        pair.y_stride[n] = vector_stride(y, a);
        pair.lowest[n] = -K * mesh_swept_cell(mesh, a, 0) - written.lo[a];
        pair.highest[n] = K * mesh_swept_count(mesh, a) + pair.lowest[n];
        pair.written[n] = box_extent(written, a);
        for (int end = 0; end < 2; end++) pair.is_free[n][end] = mesh->axis[a].end[end] == END_FREE;
    }
    return pair;
}

/* Whether a free edge's cells have nodes that are written. */
ON_HOST_AND_DEVICE static inline bool edge_is_near(const EdgePair *pair, int end) {
    return pair->is_free[0][end] &&
           (end ? pair->highest[0] - K < pair->written[0] : pair->lowest[0] + K >= 0);
}

typedef struct {
    real on_value, on_slope; /* of a test function, at one node of the edge */
} EdgeLoads;

/* Adds the share of one cell along the edge, whose nodes start at `first`, to its node i. Each of a
 * corner's two edges takes half of the corner's terms. */
LINE void add_edge_cell(const EdgeTable *t, const EdgePair *pair, const real *edge, int64_t inwards,
                        int64_t first, int i, EdgeLoads *loads) {
    int64_t along = pair->x_stride[1];
    const real *cell = edge + first * along;
    real own_slope = slope_at(&t->of, cell + i * along, inwards);
    FOR_ROLLED (j, K + 1) {
        loads->on_value +=
            t->stiffness[i][j] * (slope_at(&t->of, cell + j * along, inwards) - own_slope);
        loads->on_slope += t->stiffness[i][j] * (cell[j * along] - cell[i * along]);
    }
    FOR_ROLLED (end, 2) {
        if (!pair->is_free[1][end] || first + end * K != (end ? pair->highest[1] : pair->lowest[1]))
            continue;
        const real *corner = cell + end * K * along;
        loads->on_value -= t->of.slope[end ? K - i : i] * slope_at(&t->of, corner, inwards) / 2;
        if (i == end * K) loads->on_slope -= slope_at(&t->of, corner, end ? -along : along) / 2;
    }
}

/* Adds the terms of both edges to one line of nodes across them. */
LINE void add_edge_terms(const EdgeTable *t, const EdgePair *pair, int line) {
    int i = (int)((line - pair->lowest[1]) % K);
    FOR_ROLLED (end, 2) {
        if (!edge_is_near(pair, end)) continue;
        int64_t node = end ? pair->highest[0] : pair->lowest[0], step = end ? -1 : 1;
        EdgeLoads loads = {0, 0};
        FOR_ROLLED (below, 2) {
            int64_t first = line - i - below * K;
            if (i + below * K <= K && first >= pair->lowest[1] && first < pair->highest[1])
                add_edge_cell(t, pair, pair->x + node * pair->x_stride[0], step * pair->x_stride[0],
                              first, i + below * K, &loads);
        }
        FOR_ROLLED (j, K + 1) {
            int64_t across = node + j * step;
            if (across < 0 || across >= pair->written[0]) continue;
            real load = t->of.slope[j] * loads.on_slope + (j == 0 ? loads.on_value : 0);
            pair->y[across * pair->y_stride[0] + line * pair->y_stride[1]] +=
                pair->sign * t->of.weight * load;
        }
    }
}

/* A patch's twists are L - m S (fem/patch_table.c). At a corner between free edges their product
 * still lacks m (G x G^T + G^T x G) - m^2 S x S. */
typedef struct {
    EdgeWeights of;
    struct {
        real value[2 * K - 1], slope[2 * K - 1]; /* of the modes */
    } at[2][PATCH_KINDS][2];                     /* by direction, kind and end */
} CornerTable;

/* One direction of a patch. */
typedef struct {
    int axis, kind;
    int64_t stride;
    int lower, upper; /* see free_node() */
} FreeEnds;

ON_HOST_AND_DEVICE static inline bool has_free_end(FreeEnds ends) {
    return ends.lower >= 0 || ends.upper >= 0;
}

/* Adds those terms to the line of modes along one direction that has this mode across it. `x` is at
 * the patch's lowest node, and `centre` is what the patch subtracts from it. */
LINE void add_corner_terms(const CornerTable *t, FreeEnds along, FreeEnds across, int mode,
                           const real *x, real centre, real product[2 * K - 1]) {
    FOR_ROLLED (corner, 4) {
        int end = corner % 2, other = corner / 2;
        int node = end ? along.upper : along.lower,
            other_node = other ? across.upper : across.lower;
        if (node < 0 || other_node < 0) continue;
        const real *u = x + node * along.stride + other_node * across.stride;
        int64_t in_along = end ? -along.stride : along.stride,
                in_across = other ? -across.stride : across.stride;
        real u_along = slope_at(&t->of, u, in_along), u_across = slope_at(&t->of, u, in_across);
        real twist = 0, m = t->of.half_ratio;
        FOR_ROLLED (j, K)
            twist += t->of.slope[j + 1] *
                     (slope_at(&t->of, u + (j + 1) * in_across, in_along) - u_along);
        real value = t->of.weight * t->at[across.axis][across.kind][other].value[mode];
        real slope = t->of.weight * t->at[across.axis][across.kind][other].slope[mode];
        real on_value = (1 - m) * slope * u_along - m * value * twist;
        real on_slope = (1 - m) * value * u_across - m * slope * (*u - centre);
        FOR_UNROLLED (i, 2 * K - 1)
            product[i] += on_value * t->at[along.axis][along.kind][end].value[i] +
                          on_slope * t->at[along.axis][along.kind][end].slope[i];
    }
}
