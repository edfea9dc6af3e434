target_sources(biharm_core PRIVATE
  checks.c
  following.c
  jumps.c
  map_checks.c
  means.c
  samples.c
  sampling.c)
