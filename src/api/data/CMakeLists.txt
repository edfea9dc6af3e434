target_sources(biharm_core PRIVATE
  boundary_values.c
  functions.c
  nodal.c
  point_loads.c
  state.c
  terms.c)
