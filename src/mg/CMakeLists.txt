target_sources(biharm_core PRIVATE
  cg.c
  fmg.c
  gmres.c
  iteration.c
  levels.c
  smoother.c
  system.c
  system_transfers.c
  timing.c
  vcycle.c)
