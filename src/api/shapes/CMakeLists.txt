target_sources(biharm_core PRIVATE
  band.c
  disc.c
  grid_load.c
  lagrange.c
  line.c
  measure.c
  separable.c
  shaped_load.c)
