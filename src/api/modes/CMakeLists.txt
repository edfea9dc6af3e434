target_sources(biharm_core PRIVATE
  find.c
  masses.c
  question.c
  search.c
  shapes.c
  shift.c
  stability.c)
