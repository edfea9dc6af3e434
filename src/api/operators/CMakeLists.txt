target_sources(biharm_core PRIVATE
  arrays.c
  matrices.c
  vectors.c)
