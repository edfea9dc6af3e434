target_sources(biharm_commands PRIVATE
  bench/bench.c
  bench/cases.c
  bench/machine.c
  bench/rows.c
  bench/settings.c
  bench/table.c
  check.c
  plan.c
  solve.c
  study/convergence.c
  study/paper.c
  study/paper_tables.c
  study/study.c)
