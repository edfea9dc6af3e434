#include "fem/integrals.h"

#include "base/error.h"

Box bh_term_cells(const Mesh *mesh, const Term *term) {
    Box cells = mesh_cells(mesh);
    if (term->on_face) {
        cells.lo[term->axis] = term->end ? mesh->cells[term->axis] - 1 : 0;
        cells.hi[term->axis] = cells.lo[term->axis] + 1;
    }
    return cells;
}

static wide spacing(const Mesh *mesh, int axis) {
    return (wide)mesh->size[axis] / mesh->cells[axis];
}

static Sampling test_functions(const Basis *basis, const Mesh *mesh, Box cells, int axis,
                               wide factor) {
    const Quadrature *rule = &basis->at_gauss.rule;
    Sampling tests = bh_sample_at(&basis->at_gauss, mesh, cells, axis, 0);
    for (int q = 0; axis < mesh->dim && q < rule->count; q++)
        for (int j = 0; j <= mesh->degree; j++)
            tests.weight[q][j] =
                (double)(tests.weight[q][j] * rule->weight[q] * spacing(mesh, axis) * factor);
    return tests;
}

/* What the datum meets across the face: penalty * dv/dn - d2v/dn2 if clamped, dv/dn if supported.
 */
static Sampling face_tests(const Basis *basis, const Form *form, const Mesh *mesh, const Term *term,
                           wide factor) {
    int end = term->end;
    wide h = spacing(mesh, term->axis);
    FaceWeights face = bh_face_weights(form, mesh, term->axis, end * mesh->cells[term->axis]);
    Sampling tests = {mesh->degree, 1, 1, {{0}}};
    for (int j = 0; j <= mesh->degree; j++) {
        wide slope = (end ? 1 : -1) * basis->slope[end][j] / h;
        wide clamped = face.penalty / h * slope - basis->curvature[end][j] / (h * h);
        tests.weight[0][j] = (double)(factor * form->rigidity *
                                      (form->supported[term->axis][end] ? slope : clamped));
    }
    return tests;
}

bh_status bh_integrate_term(const Basis *basis, const Form *form, const Mesh *mesh, Box cells,
                            const Term *term, TileScratch *scratch, const double **integrals,
                            bh_error *error) {
    bh_grid grid = bh_tile_grid(mesh, cells, &basis->at_gauss.rule, scratch);
    Sampling tests[3];
    FOR_AXES (a) {
        wide factor = a == 0 ? 1 / bh_form_weights(form, mesh).scale : 1;
        bool across = term->on_face && a == term->axis;
        tests[a] = across ? face_tests(basis, form, mesh, term, factor)
                          : test_functions(basis, mesh, cells, a, factor);
        if (!across) continue;
        bh_flatten_grid(mesh, a, term->end, &grid, scratch);
        grid.normal[a] = term->end ? 1 : -1;
    }
    BH_TRY(bh_evaluate(term->function, term->name, mesh->dim, &grid, scratch, error));
    *integrals = bh_samples_to_nodes(tests, scratch);
    return BH_OK;
}
