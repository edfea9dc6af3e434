#include "fem/tables.h"

/* Entries go out in the order of CellTable's fields. */
void bh_cell_table(const Basis *basis, const Form *form, const Mesh *mesh, int axis,
                   AxisWeights weights, double *table) {
    int k = basis->degree;
    for (int j = 1; j < k; j++) *table++ = (double)basis->node[j];
    for (int end = 0; end < 2; end++)
        for (int j = 1; j < k; j++) *table++ = (double)basis->slope[end][j];
    for (int end = 0; end < 2; end++)
        for (int j = 1; j < k; j++) *table++ = (double)basis->curvature[end][j];
    for (int i = 1; i < k; i++)
        for (int j = 1; j < k; j++)
            *table++ = (double)(weights.bending * basis->product[2][i][j] +
                                weights.tension * basis->product[1][i][j]);
    for (int i = 1; i < k; i++)
        for (int j = 1; j < k; j++) *table++ = (double)(weights.twist * basis->product[1][i][j]);
    for (int i = 0; i <= k; i++)
        for (int j = 0; j <= k; j++) *table++ = (double)basis->product[0][i][j];
    *table++ = (double)weights.tension;
    *table++ = (double)weights.twist;
    *table++ = (double)weights.foundation;

    const int64_t faces[3] = {0, 1, mesh->axis[axis].cells};
    for (int f = 0; f < 3; f++) {
        FaceWeights face = bh_face_weights(form, mesh, axis, faces[f]);
        *table++ = (double)(weights.bending * face.penalty);
        *table++ = (double)(weights.bending * face.share);
    }
}
