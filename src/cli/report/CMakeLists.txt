target_sources(biharm_commands PRIVATE
  console.c
  machine.c
  report.c
  timings.c)
