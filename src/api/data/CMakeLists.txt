target_sources(biharm_core PRIVATE
  functions.c
  nodal.c)
