target_sources(biharm_core PRIVATE
  errors.c
  quantities.c
  solution.c)
