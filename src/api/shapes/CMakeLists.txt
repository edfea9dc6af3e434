target_sources(biharm_core PRIVATE
  band.c
  disc.c
  grid_load.c
  lagrange.c
  line.c
  measure.c
  on_plate.c
  outline.c
  separable.c
  shaped_load.c)
