target_sources(biharm_core PRIVATE
  checks.c
  following.c
  jumps.c
  lost_detail.c
  map_checks.c
  means.c
  samples.c
  sampling.c)
