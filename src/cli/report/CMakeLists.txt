target_sources(biharm_commands PRIVATE
  accuracy.c
  console.c
  export.c
  machine.c
  outputs.c
  plate.c
  probes.c
  reactions.c
  readings.c
  report.c
  timings.c
  warnings.c)
