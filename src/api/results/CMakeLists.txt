target_sources(biharm_core PRIVATE
  coarse_difference.c
  errors.c
  extremes.c
  fields.c
  load_tree.c
  mesh_error.c
  quantities.c
  reactions.c
  readings.c
  small_loads.c
  solution.c)
