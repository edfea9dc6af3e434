target_sources(biharm_commands PRIVATE
  console.c
  export.c
  machine.c
  report.c
  timings.c)
