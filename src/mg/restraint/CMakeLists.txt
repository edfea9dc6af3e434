target_sources(biharm_core PRIVATE
  build.c
  confinement.c
  correction.c
  flexibility.c
  frames.c
  lu.c
  motions.c
  part_motions.c
  part_shapes.c
  points.c
  shapes.c
  tracking.c)
