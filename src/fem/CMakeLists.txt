target_sources(biharm_core PRIVATE
  basis.c
  cell_table.c
  form.c
  integrals.c
  interpolation.c
  line_matrices.c
  norms.c
  patch_inverse.c
  patch_table.c
  sweeps.c
  tile.c)
