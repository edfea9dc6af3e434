/* The operator of a plate that varies, on a window of cells, in difference form. The includer
 * defines what cell_lines.h lists and lane_is_positive(), and includes that header first.
 *
 * It takes three passes, whose lines are independent of each other:
 *  1. Each column of nodes is analysed. In every cell it gives the Legendre coefficients of the
 *     value, the slope and the curvature along y, and on every face the jump in slope.
 *  2. Each row of such coefficients meets the plate's rigidities along x, and becomes loads.
 *  3. Each column gathers its loads back to its nodes.
 * Legendre's polynomials are orthogonal, so the second pass needs no other row. The nodes inside
 * the window then have their product. The cells beside it enter by their slope and curvature.
 *
 * Every window must round these alike. Otherwise the two sides of a face would get different
 * moments, and between narrow cells that difference would bend the plate. */

typedef struct {
    CellTable cell; /* of unit weights */
    /* From a bulge to Legendre coefficients. The rise is the slope's first. */
    Weight value[K + 1][K - 1], slope[K - 1][K - 1], curvature[K - 1][K - 1];
    Weight rise_value[2];
    Weight mixed[K - 1][K + 1]; /* a bulge's curvature times a node's function */
    Weight bending[2], tension[2], twist, poisson, foundation, mass;
} VaryingTable;

typedef struct {
    lane rigidity, foundation, face[2], vertex;
} Coefficients; /* see fem/cell_map.h */

/* A cell along one direction, and its lower face. All are zero where there is no such thing. */
typedef struct {
    lane width, inverse, penalty, share;
} Interval;

/* The rows of the fields for each row of cells. The first three belong to its lower face. */
enum {
    ON_FACE,
    JUMPS,
    MEANS,
    VALUES,
    SLOPES = VALUES + K + 1,
    CURVATURES = SLOPES + K,
    FIELD_ROWS = CURVATURES + K - 1
};

#define FIELD_ROWS_FOR(cells) ((cells)*FIELD_ROWS + VALUES)
#define FIELD_COLUMNS_FOR(cells) (((cells) + 2) * K + 1) /* with a neighbour on each side */

/* The pointers are at the lowest cell or node. A row of the fields is contiguous. */
typedef struct {
    int cells[2];
    bool has_area_terms; /* tension or mass, which act on every cell of the plate alike */
    const Interval *interval[2];
    const Coefficients *coefficients;
    int64_t coefficient_row;
    const lane *u;
    int64_t u_row;
    lane *fields;
    int field_row;
    lane centre; /* is taken off the values, so that their differences round less */
} Window;

/* At a face, going into a cell. */
typedef struct {
    lane slope, curvature;
} Side;

LINE Shape shape_at(const VaryingTable *t, const lane *at, int64_t stride) {
    lane u[K + 1];
    FOR_UNROLLED (j, K + 1) u[j] = at[j * stride];
    return shape_of(&t->cell, u);
}

LINE Side side_of(const VaryingTable *t, const Shape *shape, int end) {
    lane slope = weigh_bulge(t->cell.slope[end], shape, shape->rise);
    return (Side){end ? -slope : slope, weigh_bulge(t->cell.curvature[end], shape, lane_zero())};
}

/* The jump in slope and the sum of curvatures, at the lower face of a interval. */
LINE Side across_face(const Interval *interval, Side below, Side above) {
    return (Side){interval[-1].inverse * below.slope + interval->inverse * above.slope,
                  interval[-1].inverse * below.curvature + interval->inverse * above.curvature};
}

LINE void put_values(const VaryingTable *t, lane lowest, const Shape *shape, lane *out, int row) {
    FOR_UNROLLED (n, K + 1) {
        lane sum = weigh_bulge(t->value[n], shape,
                               n < 2 ? t->rise_value[n < 2 ? n : 0] * shape->rise : lane_zero());
        out[(VALUES + n) * row] = n == 0 ? lowest + sum : sum;
    }
}

LINE void analyse_column(const VaryingTable *t, const Window *w, int column) {
    const lane *u = w->u + column;
    lane *out = w->fields + column;
    int row = w->field_row;
    Shape lower = shape_at(t, u - K * w->u_row, w->u_row);
    Side below = side_of(t, &lower, 1);
    FOR_ROLLED (c, w->cells[1] + 1) {
        Shape shape = shape_at(t, u, w->u_row);
        Side face = across_face(w->interval[1] + c, below, side_of(t, &shape, 0));
        out[ON_FACE * row] = *u;
        out[JUMPS * row] = face.slope;
        out[MEANS * row] = face.curvature;
        if (c == w->cells[1]) break;
        put_values(t, *u - w->centre, &shape, out, row);
        out[SLOPES * row] = shape.rise;
        FOR_UNROLLED (n, K - 1) {
            out[(SLOPES + 1 + n) * row] = weigh_bulge(t->slope[n], &shape, lane_zero());
            out[(CURVATURES + n) * row] = weigh_bulge(t->curvature[n], &shape, lane_zero());
        }
        below = side_of(t, &shape, 1);
        u += K * w->u_row;
        out += FIELD_ROWS * row;
    }
}

/* The neighbours' 2K columns need only their values. */
LINE void analyse_beside(const VaryingTable *t, const Window *w, int index) {
    int column = index < K ? index - K : w->cells[0] * K + 1 + index - K;
    const lane *u = w->u + column;
    lane *out = w->fields + column;
    FOR_ROLLED (c, w->cells[1] + 1) {
        out[ON_FACE * w->field_row] = *u;
        if (c == w->cells[1]) break;
        Shape shape = shape_at(t, u, w->u_row);
        put_values(t, *u - w->centre, &shape, out, w->field_row);
        u += K * w->u_row;
        out += FIELD_ROWS * w->field_row;
    }
}

/* One cell's nodes in a row of the fields, which the loads on them replace. */
typedef struct {
    lane value[K + 1];
} Nodal;

LINE Nodal nodal_at(const lane *at) {
    Nodal nodal;
    FOR_UNROLLED (j, K + 1) nodal.value[j] = at[j];
    return nodal;
}

LINE Nodal carried(lane carry) {
    Nodal nodal;
    FOR_UNROLLED (j, K + 1) nodal.value[j] = j ? lane_zero() : carry;
    return nodal;
}

/* Returns the carry to the next cell. */
LINE lane put_nodal(const Nodal *loads, lane *at, int stride) {
    FOR_UNROLLED (j, K) at[j * stride] = loads->value[j];
    return loads->value[K];
}

LINE Shape scaled_shape(lane weight, const Shape *shape) {
    Shape scaled;
    scaled.rise = weight * shape->rise;
    FOR_UNROLLED (j, K - 1) scaled.bulge[j] = weight * shape->bulge[j];
    return scaled;
}

LINE void spread_loads(const VaryingTable *t, const Shape *loads, Nodal *sum) {
    lane shear = loads->rise;
    FOR_UNROLLED (j, K - 1) shear -= t->cell.node[j] * loads->bulge[j];
    sum->value[0] -= shear;
    sum->value[K] += shear;
    FOR_UNROLLED (j, K - 1) {
        sum->value[0] -= loads->bulge[j];
        sum->value[j + 1] += loads->bulge[j];
    }
}

LINE void add_mass(const VaryingTable *t, lane weight, const Nodal *u, Nodal *sum) {
    FOR_UNROLLED (j, K + 1) {
        lane weighted = weight * u->value[j];
        FOR_UNROLLED (i, K + 1) sum->value[i] += t->cell.mass[i][j] * weighted;
    }
}

LINE void add_stretch_loads(const VaryingTable *t, lane weight, const Shape *shape, Shape *loads) {
    Shape scaled = scaled_shape(weight, shape);
    add_twist(&t->cell, &scaled, loads);
}

/* Poisson's ratio couples the curvature along x, of `shape`, with that along y, in `curved`. */
LINE void couple(const VaryingTable *t, lane weight, const Shape *shape, const Nodal *curved,
                 Shape *on_shape, Nodal *on_curved) {
    FOR_UNROLLED (i, K - 1) {
        lane sum = lane_zero(), bulge = weight * shape->bulge[i];
        FOR_UNROLLED (j, K + 1) {
            sum += t->mixed[i][j] * curved->value[j];
            on_curved->value[j] += t->mixed[i][j] * bulge;
        }
        on_shape->bulge[i] += weight * sum;
    }
}

LINE FaceLoads scaled_loads(lane weight, FaceLoads loads) {
    return (FaceLoads){weight * loads.moment, weight * loads.kink};
}

/* The second pass for the n-th coefficients of the value and the curvature, in a row of cells. The
 * curvature has only K - 1 of them. */
LINE void weigh_values(const VaryingTable *t, const Window *w, int y, int n, bool curved) {
    lane *values = w->fields + (y * FIELD_ROWS + VALUES + n) * w->field_row;
    lane *curvatures = values + (CURVATURES - VALUES) * w->field_row;
    const Coefficients *cell = w->coefficients + y * w->coefficient_row;
    const Interval *interval = w->interval[0];
    const lane height = w->interval[1][y].width, inverse = w->interval[1][y].inverse;
    const lane along = t->bending[0] * height, mixed = t->poisson * inverse,
               across = t->bending[1] * inverse * inverse * inverse,
               centre = n == 0 ? w->centre : lane_zero();

    Shape shape = shape_at(t, values - K, 1);
    FaceLoads below = {lane_zero(), lane_zero()};
    lane carry = lane_zero(), curved_carry = carry;
    for (int c = -1; c < w->cells[0]; c++) {
        Shape next = shape_at(t, values + (c + 1) * K, 1);
        Side face = across_face(interval + c + 1, side_of(t, &shape, 1), side_of(t, &next, 0));
        lane rigidity = cell[c + 1].face[0], weight = along * rigidity,
             share = weight * interval[c + 1].share;
        FaceLoads above = {weight * interval[c + 1].penalty * face.slope + share * face.curvature,
                           share * face.slope};
        if (curved) above.moment += mixed * rigidity * curvatures[(c + 1) * K];
        if (c >= 0) {
            lane width = interval[c].width, steep = interval[c].inverse,
                 stiff = cell[c].rigidity * steep;
            Shape bent = scaled_shape(along * stiff * steep * steep, &shape);
            Shape loads =
                bend_loads(&t->cell, &bent, scaled_loads(steep, below), scaled_loads(steep, above));
            lane bed = t->foundation * cell[c].foundation;
            if (w->has_area_terms) {
                lane present = lane_is_positive(cell[c].rigidity);
                bed += t->mass * present;
                add_stretch_loads(t, t->tension[0] * present * height * steep, &shape, &loads);
            }
            if (curved) {
                Nodal u = nodal_at(curvatures + c * K), sum = carried(curved_carry);
                add_mass(t, across * cell[c].rigidity * width, &u, &sum);
                couple(t, mixed * stiff, &shape, &u, &loads, &sum);
                curved_carry = put_nodal(&sum, curvatures + c * K, 1);
            }
            Nodal u = nodal_at(values + c * K), sum = carried(carry);
            spread_loads(t, &loads, &sum);
            FOR_UNROLLED (j, K + 1) u.value[j] += centre;
            add_mass(t, bed * width * height, &u, &sum);
            carry = put_nodal(&sum, values + c * K, 1);
        }
        curved_carry += mixed * rigidity * face.slope;
        shape = next;
        below = above;
    }
}

/* The same for the slope. */
LINE void weigh_slopes(const VaryingTable *t, const Window *w, int y, int n) {
    lane *slopes = w->fields + (y * FIELD_ROWS + SLOPES + n) * w->field_row, carry = lane_zero();
    const Coefficients *cell = w->coefficients + y * w->coefficient_row;
    const lane inverse = w->interval[1][y].inverse;
    FOR_ROLLED (c, w->cells[0]) {
        Nodal u = nodal_at(slopes + c * K), sum = carried(carry);
        Shape shape = shape_of(&t->cell, u.value), loads = zero_shape();
        add_stretch_loads(t, t->twist * inverse * cell[c].rigidity * w->interval[0][c].inverse,
                          &shape, &loads);
        spread_loads(t, &loads, &sum);
        if (w->has_area_terms)
            add_mass(t,
                     t->tension[1] * inverse * lane_is_positive(cell[c].rigidity) *
                         w->interval[0][c].width,
                     &u, &sum);
        carry = put_nodal(&sum, slopes + c * K, 1);
    }
}

/* The same for the lower faces of a row of cells. */
LINE void weigh_faces(const VaryingTable *t, const Window *w, int y) {
    lane *values = w->fields + (y * FIELD_ROWS + ON_FACE) * w->field_row;
    lane *jumps = values + JUMPS * w->field_row, *means = values + MEANS * w->field_row;
    const Coefficients *cell = w->coefficients + y * w->coefficient_row;
    const Interval *interval = w->interval[0];
    const lane penalty = t->bending[1] * w->interval[1][y].penalty,
               share = t->bending[1] * w->interval[1][y].share;

    Shape shape = shape_at(t, values - K, 1);
    lane below = lane_zero();
    lane carry[3] = {lane_zero(), lane_zero(), lane_zero()};
    for (int c = -1; c < w->cells[0]; c++) {
        Shape next = shape_at(t, values + (c + 1) * K, 1);
        lane vertex = t->poisson * cell[c + 1].vertex, above = vertex * jumps[(c + 1) * K];
        if (c >= 0) {
            lane steep = interval[c].inverse, length = cell[c].face[1] * interval[c].width;
            Shape loads;
            loads.rise = steep * (below - above);
            FOR_UNROLLED (i, K - 1)
                loads.bulge[i] =
                    steep * (t->cell.slope[0][i] * below - t->cell.slope[1][i] * above);
            Nodal jump = nodal_at(jumps + c * K), moment = nodal_at(means + c * K);
            FOR_UNROLLED (j, K + 1)
                moment.value[j] = penalty * jump.value[j] + share * moment.value[j];
            Nodal sum = carried(carry[JUMPS]);
            add_mass(t, length, &moment, &sum);
            couple(t, t->poisson * cell[c].face[1] * steep, &shape, &jump, &loads, &sum);
            carry[JUMPS] = put_nodal(&sum, jumps + c * K, 1);
            sum = carried(carry[MEANS]);
            add_mass(t, length * share, &jump, &sum);
            carry[MEANS] = put_nodal(&sum, means + c * K, 1);
            sum = carried(carry[ON_FACE]);
            spread_loads(t, &loads, &sum);
            carry[ON_FACE] = put_nodal(&sum, values + c * K, 1);
        }
        carry[JUMPS] +=
            vertex *
            across_face(interval + c + 1, side_of(t, &shape, 1), side_of(t, &next, 0)).slope;
        shape = next;
        below = above;
    }
}

/* The third pass, for an inner column. Its products replace the first rows of the fields. */
LINE void gather_column(const VaryingTable *t, const Window *w, int column) {
    const lane *in = w->fields + column;
    int row = w->field_row;
    lane carry = lane_zero();
    FOR_ROLLED (c, w->cells[1]) {
        const lane *upper = in + FIELD_ROWS * row, steep = w->interval[1][c].inverse;
        lane moment[2] = {steep * in[JUMPS * row], -steep * upper[JUMPS * row]};
        lane kink[2] = {steep * in[MEANS * row], steep * upper[MEANS * row]};
        Shape loads;
        loads.rise = (moment[0] + moment[1]) + in[SLOPES * row];
        FOR_UNROLLED (n, 2) loads.rise += t->rise_value[n] * in[(VALUES + n) * row];
        FOR_UNROLLED (i, K - 1) {
            lane sum = lane_zero();
            FOR_UNROLLED (end, 2)
                sum += t->cell.slope[end][i] * moment[end] + t->cell.curvature[end][i] * kink[end];
            FOR_UNROLLED (n, K - 1)
                sum += t->slope[n][i] * in[(SLOPES + 1 + n) * row] +
                       t->curvature[n][i] * in[(CURVATURES + n) * row];
            FOR_UNROLLED (n, K + 1) sum += t->value[n][i] * in[(VALUES + n) * row];
            loads.bulge[i] = sum;
        }
        Nodal sum = carried(carry);
        spread_loads(t, &loads, &sum);
        sum.value[0] += in[ON_FACE * row] + in[VALUES * row];
        carry = put_nodal(&sum, w->fields + column + c * K * row, row);
        in = upper;
    }
}
