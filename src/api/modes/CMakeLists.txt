target_sources(biharm_core PRIVATE
  find.c
  search.c
  shapes.c
  stability.c)
