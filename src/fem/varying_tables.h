/* What the kernels of a plate that varies read, as flat arrays. lines/varying_lines.h and
 * lines/varying_solver.h give their structure. */
#ifndef BH_FEM_VARYING_TABLES_H
#define BH_FEM_VARYING_TABLES_H

#include "fem/tables.h"

#define VARYING_TABLE_SIZE(k) (CELL_TABLE_SIZE(k) + 4 * (k) * ((k)-1) + 10)
#define EIGENBASIS_SIZE(k) ((2 * (k)-1) * (2 * (k) + 2))
enum { INTERVAL_SIZE = 4 };

/* `mass` weighs a mass matrix on the plate's cells, beside the foundation's. */
void bh_varying_table(const Basis *basis, const Form *form, const Mesh *mesh,
                      const Weights *weights, wide mass, double *table);

void bh_interval_table(const Form *form, const Mesh *mesh, int axis, int64_t cell, double *table);

/* The relative widths of a patch's cells and of their neighbours. They are rounded, so that patches
 * that differ only by rounding are alike. */
void bh_patch_widths(const Axis *axis, int64_t vertex, float widths[4]);

/* It depends on the vertex only through those widths. The rest is as for bh_patch_table(). */
bool bh_eigenbasis_table(const Basis *basis, const Form *form, const Mesh *mesh, int axis,
                         AxisWeights weights, int64_t vertex, bool corrected, double *table);

#endif
