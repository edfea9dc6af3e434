target_sources(biharm_core PRIVATE
  adaptive.c
  adaptive_rule.c
  basis.c
  cell_table.c
  field.c
  form.c
  integrals.c
  interpolation.c
  line_matrices.c
  norms.c
  patch_inverse.c
  patch_table.c
  projection.c
  survey.c
  sweeps.c
  tile.c
  window.c)
