target_sources(biharm_core PRIVATE
  cg.c
  fmg.c
  gmres.c
  iteration.c
  lanczos.c
  levels.c
  lobpcg.c
  replay.c
  ritz.c
  round_costs.c
  rounds.c
  smoother.c
  strategy.c
  system.c
  system_transfers.c
  timing.c
  vcycle.c)
