#include "fem/integrals.h"

#include <string.h>

#include "base/error.h"
#include "fem/cell_map.h"

Box bh_term_cells(const Term *term) {
    Box cells = mesh_cells(term->mesh);
    FOR_AXES (a) {
        if (term->field->normal[a] < 0) cells.hi[a] = 1;
        if (term->field->normal[a] > 0) cells.lo[a] = cells.hi[a] - 1;
    }
    return cells;
}

static wide spacing(const Mesh *mesh, int axis) {
    return (wide)mesh->axis[axis].size / mesh->axis[axis].cells;
}

static Sampling test_functions(const Basis *basis, const Mesh *mesh, Box cells, int axis,
                               wide factor) {
    const Quadrature *rule = &basis->at_gauss.rule;
    Sampling tests = bh_sample_at(&basis->at_gauss, mesh, cells, axis, 0);
    tests.power = 1;
    for (int q = 0; axis < mesh->dim && q < rule->count; q++)
        for (int j = 0; j <= mesh->degree; j++)
            tests.weight[q][j] =
                (double)(tests.weight[q][j] * rule->weight[q] * spacing(mesh, axis) * factor);
    return tests;
}

/* What the datum meets across the face: v for a force, -dv/dn for a moment, D dv/dn for a
 * curvature, D (penalty * dv/dn - d2v/dn2) for a slope, and penalty * v - dv/dn for a value. */
static Sampling face_tests(const Term *term, const Form *form, int axis, int end, wide factor) {
    const Basis *basis = term->basis;
    const Mesh *mesh = term->mesh;
    wide h = axis_width(&mesh->axis[axis], end * (mesh->axis[axis].cells - 1));
    FaceWeights face = bh_face_weights(form, mesh, axis, end * mesh->axis[axis].cells);
    Sampling tests = {.degree = mesh->degree, .count = 1, .cells = 1};
    for (int j = 0; j <= mesh->degree; j++) {
        wide slope = (end ? 1 : -1) * basis->slope[end][j] / h;
        wide clamped = face.penalty / h * slope - basis->curvature[end][j] / (h * h);
        wide test = form->rigidity * (mesh_holds_slope(mesh, axis, end) ? clamped : slope);
        if (term->datum == BH_DATUM_EDGE_FORCE) test = j == end * mesh->degree;
        if (term->datum == BH_DATUM_EDGE_MOMENT) test = -slope;
        if (term->datum == BH_DATUM_VALUE)
            test = (j == end * mesh->degree) * face.penalty / h - slope;
        tests.weight[0][j] = (double)(factor * test);
    }
    return tests;
}

/* Those tests have the Form's rigidity, of which each cell on the face has its own multiple. */
static void weigh_by_rigidity(const Term *term, Box cells, double *values) {
    if (!term->mesh->varies || (term->datum != BH_DATUM_SLOPE && term->datum != BH_DATUM_CURVATURE))
        return;
    for (int64_t y = cells.lo[1]; y < cells.hi[1]; y++)
        for (int64_t x = cells.lo[0]; x < cells.hi[0]; x++)
            for (int q = 0; q < term->basis->at_gauss.rule.count; q++)
                *values++ *= map_cell(term->mesh->map, x, y)->rigidity;
}

/* Fills scratch->function, with zeros in openings. */
static bh_status evaluate_at(const Term *term, const Quadrature *rule, Box cells,
                             TileScratch *scratch, bh_error *error) {
    const Field *field = term->field;
    bh_grid grid = bh_tile_grid(term->mesh, cells, rule, scratch);
    int face = NO_FACE;
    FOR_AXES (a) {
        grid.normal[a] = field->normal[a];
        if (grid.normal[a] != 0) face = 2 * a + (grid.normal[a] > 0);
        if (a < term->mesh->dim && !field->spans[a])
            bh_flatten_grid(term->mesh, a, grid.normal[a] > 0, &grid, scratch);
    }
    bh_evaluate_unchecked(field->function, &grid, scratch);
    if (face != NO_FACE)
        bh_clear_openings_on_face(term->mesh, cells, face, rule->count, scratch->function);
    else if (!field->is_factor)
        bh_clear_openings(term->mesh, cells, rule->count, scratch->function);
    return bh_check_finite(field->name, term->mesh->dim, &grid, scratch, error);
}

static void sample_nodal(const Term *term, Box cells, TileScratch *scratch) {
    Sampling at_gauss[3];
    size_t count = 1;
    FOR_AXES (a) {
        at_gauss[a] = bh_sample_at(&term->basis->at_gauss, term->mesh, cells, a, 0);
        count *= (size_t)at_gauss[a].cells * at_gauss[a].count;
    }
    memcpy(scratch->function, bh_nodes_to_samples(at_gauss, scratch), count * sizeof(double));
    bh_clear_openings(term->mesh, cells, at_gauss[0].count, scratch->function);
}

/* Fills scratch->function with values for which the Gauss rule serves. */
static bh_status sample_term(Term *term, Box cells, TileScratch *scratch, bh_error *error) {
    BH_TRY(evaluate_at(term, &term->basis->at_gauss.rule, cells, scratch, error));
    if (!term->projector) return BH_OK;
    return bh_project_tile(term->projector, cells, term->own, scratch->function, &term->doubt,
                           error);
}

bh_status bh_integrate_line(Term *term, Box cells, TileScratch *scratch, const double **integrals,
                            bh_error *error) {
    BH_TRY(sample_term(term, cells, scratch, error));
    Sampling tests[3];
    FOR_AXES (a)
        tests[a] = term->field->spans[a] ? test_functions(term->basis, term->mesh, cells, a, 1)
                                         : no_sampling();
    *integrals = bh_samples_to_nodes(tests, scratch);
    return BH_OK;
}

static void choose_tests(const Term *term, const Form *form, Box cells, wide scale,
                         Sampling tests[3]) {
    FOR_AXES (a) {
        wide factor = a == 0 ? 1 / scale : 1;
        double normal = term->field->normal[a];
        tests[a] = normal != 0 ? face_tests(term, form, a, normal > 0, factor)
                               : test_functions(term->basis, term->mesh, cells, a, factor);
    }
}

wide bh_integrate_flux(const Term *value, const Form *form, Box cells, TileScratch *scratch) {
    Sampling tests[3];
    choose_tests(value, form, cells, 1, tests);
    const double *fluxes = bh_nodes_to_samples(tests, scratch);
    int count = 1;
    FOR_AXES (a) count *= tests[a].cells * tests[a].count;
    wide sum = 0;
    for (int i = 0; i < count; i++) sum += fluxes[i];
    return sum;
}

bh_status bh_integrate_term(Term *term, const Form *form, Box cells, TileScratch *scratch,
                            const double **integrals, bh_error *error) {
    if (term->is_nodal)
        sample_nodal(term, cells, scratch);
    else
        BH_TRY(sample_term(term, cells, scratch, error));
    weigh_by_rigidity(term, cells, scratch->function);
    Sampling tests[3];
    choose_tests(term, form, cells, bh_form_weights(form, term->mesh).scale, tests);
    *integrals = bh_samples_to_nodes(tests, scratch);
    return BH_OK;
}

bh_status bh_integrate_missed(Term *term, Box cell, TileScratch *scratch, const double **missed,
                              bh_error *error) {
    const Projector *projector = term->projector;
    const Basis *basis = term->basis;
    size_t bytes = projector->values * sizeof(double);
    double values[CELL_VALUES];
    Projected outcome;
    *missed = NULL;
    BH_TRY(evaluate_at(term, &basis->at_gauss.rule, cell, scratch, error));
    memcpy(values, scratch->function, bytes);
    BH_TRY(bh_project_cell(projector, cell, values, &outcome, error));
    if (!box_is_empty(box_intersect(cell, term->own))) term->doubt += outcome.doubt;
    if (!outcome.replaced && !outcome.is_near_rough) return BH_OK;

    BH_TRY(evaluate_at(term, &basis->at_nodes.rule, cell, scratch, error));
    memcpy(scratch->nodal, scratch->function, bytes);
    Sampling at_gauss[3];
    FOR_AXES (a)
        at_gauss[a] = term->field->spans[a] ? bh_sample_at(&basis->at_gauss, term->mesh, cell, a, 0)
                                            : no_sampling();
    const double *interpolant = bh_nodes_to_samples(at_gauss, scratch);
    for (int i = 0; i < projector->values; i++)
        scratch->function[i] = projector->weight[i] * (values[i] - interpolant[i]);
    *missed = bh_samples_to_nodes(at_gauss, scratch);
    return BH_OK;
}
