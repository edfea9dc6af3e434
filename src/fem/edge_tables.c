/* The terms of free edges. Entries go out in the order of the fields in lines/edge_lines.h. */
#include "fem/tables.h"

static double *emit_weights(const Basis *basis, const Form *form, const Weights *weights,
                            double *table) {
    *table++ = form->poisson_ratio / 2;
    *table++ = (double)(form->poisson_ratio / 2 * weights->axis[0].twist * weights->axis[1].twist);
    for (int j = 0; j <= basis->degree; j++) *table++ = (double)-basis->slope[0][j];
    return table;
}

void bh_edge_table(const Basis *basis, const Form *form, const Weights *weights, double *table) {
    table = emit_weights(basis, form, weights, table);
    for (int i = 0; i <= basis->degree; i++)
        for (int j = 0; j <= basis->degree; j++) *table++ = (double)basis->product[1][i][j];
}

void bh_corner_table(const Basis *basis, const Form *form, const Weights *weights,
                     PatchFactors factors[2][PATCH_KINDS], double *table) {
    table = emit_weights(basis, form, weights, table);
    for (int n = 0; n < 2 * PATCH_KINDS * 2; n++) {
        const PatchFactors *of = &factors[n / 2 / PATCH_KINDS][n / 2 % PATCH_KINDS];
        for (int i = 0; i < 2 * basis->degree - 1; i++) *table++ = of->value[n % 2][i];
        for (int i = 0; i < 2 * basis->degree - 1; i++) *table++ = of->slope[n % 2][i];
    }
}
