#include <stdlib.h>
#include <string.h>

#include "backend/operators.h"
#include "backend/varying_operators.h"
#include "fem/poisson_tables.h"
#include "fem/tables.h"

struct Inverse {
    Inverse *next;
    PatchFactors factors[3];
    const void *values;
};

static const void *invert(Store *store, const Operator *matrix, const PatchFactors factors[],
                          bool *definite) {
    size_t modes = 2 * matrix->mesh.degree - 1,
           size = modes * modes * (matrix->mesh.dim == 3 ? modes : 1);
    void *values = bh_store_host(store, size * size, matrix->real);
    double *exact = values ? malloc(size * size * sizeof *exact) : NULL;
    if (!exact) {
        store->exhausted = true;
        return NULL;
    }
    *definite &= bh_invert_patch(matrix->mesh.dim, matrix->mesh.degree, factors, exact);
    if (matrix->real == FLOAT64) memcpy(values, exact, size * size * sizeof *exact);
    for (size_t i = 0; matrix->real == FLOAT32 && i < size * size; i++)
        ((float *)values)[i] = (float)exact[i];
    free(exact);
    return bh_store_table(store, values, size * size * matrix->real).device;
}

/* Without its scale, a level of the biharmonic operator has the same patches as the next. */
static const void *inverse_of(Store *store, const Operator *matrix, const PatchFactors factors[3],
                              LocalSolvers *solvers, bool *definite) {
    size_t bytes = matrix->mesh.dim * sizeof *factors;
    for (const Inverse *known = solvers->inverses; known; known = known->next)
        if (memcmp((const char *)known->factors, (const char *)factors, bytes) == 0)
            return known->values;
    Inverse *inverse = bh_store_host(store, 1, sizeof *inverse);
    if (!inverse) return NULL;
    memcpy(inverse->factors, factors, bytes);
    inverse->values = invert(store, matrix, factors, definite);
    inverse->next = solvers->inverses;
    solvers->inverses = inverse;
    return inverse->values;
}

/* Its fast diagonalization is exact, so there is no choice of local solver. */
static bool add_poisson_tables(Store *store, const Basis *basis, const Form *form,
                               const Weights *weights, Operator *matrix) {
    const Mesh *mesh = &matrix->mesh;
    size_t size = POISSON_PATCH_TABLE_SIZE(mesh->degree), count = size * PATCH_KINDS * mesh->dim;
    double *table = bh_store_host(store, count, sizeof *table);
    bool definite = true;
    for (int a = 0; table && a < mesh->dim; a++)
        for (int kind = 0; kind < end_of_kinds(mesh, a); kind++)
            definite &= bh_poisson_patch_table(basis, form, mesh, a, weights->axis[a], kind,
                                               table + (a * PATCH_KINDS + kind) * size);
    matrix->patch = bh_store_reals(store, table, count, matrix->real);
    return definite;
}

bool bh_add_patch_tables(Store *store, const Basis *basis, const Form *form, const Weights *weights,
                         Box patches, LocalSolvers *solvers, Operator *matrix) {
    const Mesh *mesh = &matrix->mesh;
    if (mesh->discontinuous) return add_poisson_tables(store, basis, form, weights, matrix);
    if (mesh->varies)
        return bh_add_eigenbases(store, basis, form, weights, patches,
                                 solvers->kind != BH_LOCAL_FDM, matrix);
    size_t size = PATCH_TABLE_SIZE(mesh->degree), count = size * PATCH_KINDS * mesh->dim;
    double *table = bh_store_host(store, count, sizeof *table);
    if (!table) return true;
    PatchFactors factors[3][PATCH_KINDS] = {0};
    bool definite = true;
    for (int a = 0; a < mesh->dim; a++)
        for (int kind = 0; kind < end_of_kinds(mesh, a); kind++)
            definite &= bh_patch_table(basis, form, mesh, a, weights->axis[a], kind,
                                       solvers->kind != BH_LOCAL_FDM,
                                       table + (a * PATCH_KINDS + kind) * size, &factors[a][kind]);
    matrix->patch = bh_store_reals(store, table, count, matrix->real);
    if (has_edge_terms(form, mesh, 0) && has_edge_terms(form, mesh, 1)) {
        table = bh_store_host(store, CORNER_TABLE_SIZE(mesh->degree), sizeof *table);
        if (table) bh_corner_table(basis, form, weights, factors, table);
        matrix->corners =
            bh_store_reals(store, table, CORNER_TABLE_SIZE(mesh->degree), matrix->real);
    }

    for (int kinds = 0; solvers->kind == BH_LOCAL_EXACT && kinds < kind_combinations(mesh->dim);
         kinds++) {
        if (box_is_empty(box_intersect(patches, patches_of_kinds(mesh, kinds)))) continue;
        PatchFactors of_kinds[3];
        for (int a = 0; a < mesh->dim; a++) of_kinds[a] = factors[a][kind_along(kinds, a)];
        matrix->inverse[kinds] = inverse_of(store, matrix, of_kinds, solvers, &definite);
    }
    return definite;
}
