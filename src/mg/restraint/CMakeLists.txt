target_sources(biharm_core PRIVATE
  build.c
  confinement.c
  correction.c
  flexibility.c
  lu.c
  motions.c
  points.c
  tracking.c)
