target_sources(biharm_core PRIVATE
  arguments.c
  create.c
  entry.c
  equation.c
  exchange_times.c
  holding.c
  kernel_times.c
  kernel_work.c
  layout.c
  maps/levels_coarse.c
  maps/levels_finest.c
  maps/parts.c
  maps/parts_weights.c
  options.c
  peaks.c
  plan.c
  reports.c
  same_options.c
  solve.c
  stopwatch.c
  supports.c)
foreach(room maps meshing data shapes results accuracy sampling modes operators)
  add_subdirectory(${room})
endforeach()
