target_sources(biharm_core PRIVATE
  band.c
  grid_load.c
  lagrange.c
  separable.c)
