target_sources(biharm_commands PRIVATE
  bench/bench.c
  bench/cases.c
  bench/machine.c
  bench/rows.c
  bench/settings.c
  bench/table.c
  check/blocks.c
  check/check.c
  check/large_cases.c
  check/outcome.c
  check/small_cases.c
  check/speed.c
  check/survey.c
  check/tables.c
  check/versions.c
  modes/modes.c
  modes/run.c
  modes/settings.c
  plan.c
  solve.c
  solve_accuracy.c
  solve_run.c
  study/convergence.c
  study/paper.c
  study/paper_tables.c
  study/study.c)

# For the versions that `biharm check` reports.
target_link_libraries(biharm_commands PUBLIC ${CMAKE_DL_LIBS})
if(with_cuda)
  target_compile_definitions(biharm_commands PRIVATE CUDA_TOOLKIT="${CUDAToolkit_VERSION}")
endif()
