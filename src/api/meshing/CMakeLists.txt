target_sources(biharm_core PRIVATE
  grading.c
  lines.c)
