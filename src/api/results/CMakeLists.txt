target_sources(biharm_core PRIVATE
  at_nodes.c
  bedding.c
  cell_factors.c
  coarse_difference.c
  errors.c
  extremes.c
  fields.c
  held_terms.c
  joining.c
  load_tree.c
  mesh_error.c
  plate.c
  quantities.c
  reactions.c
  readings.c
  small_loads.c
  solution.c)
