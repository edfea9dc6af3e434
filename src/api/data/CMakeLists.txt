target_sources(biharm_core PRIVATE
  boundary_values.c
  crew.c
  declarations.c
  functions.c
  held.c
  held_corners.c
  held_rows.c
  lines.c
  nodal.c
  pass.c
  point_loads.c
  separable_loads.c
  settlement.c
  state.c
  surveys.c
  terms.c)
