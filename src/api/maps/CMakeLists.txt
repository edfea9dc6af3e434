target_sources(biharm_core PRIVATE
  sampling.c)
