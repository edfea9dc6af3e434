target_sources(biharm_core PRIVATE
  differences.c
  doubts.c
  goal.c
  halving.c
  in_cell.c
  indicators.c
  map_points.c
  marking.c
  refinement.c
  singular.c
  stress_loads.c
  stresses.c
  targets.c
  top_modes.c
  within_cells.c)
