target_sources(biharm_core PRIVATE
  sample.c
  stencils.c)
