# Functions as loads, through the library.

foreach(topic functions threads separable passes edge_data)
  add_executable(test_${topic} test_${topic}.c)
  target_include_directories(test_${topic} PRIVATE ../emulator/include)
  target_compile_definitions(test_${topic} PRIVATE _GNU_SOURCE)
  target_link_libraries(test_${topic} PRIVATE emulated_gpu biharm_leak_check cmocka)
endforeach()
target_link_options(test_passes PRIVATE -Wl,--wrap=cudaMemcpyAsync,--wrap=cudaStreamSynchronize)
add_mpi_test(formulas.functions 2 test_functions)
add_mpi_test(formulas.threads 1 test_threads)
add_mpi_test(formulas.separable 2 test_separable)
add_mpi_test(formulas.passes 1 test_passes)
add_mpi_test(formulas.edge_data 2 test_edge_data)

add_executable(time_set_up EXCLUDE_FROM_ALL time_set_up.c)
target_compile_definitions(time_set_up PRIVATE _GNU_SOURCE)
target_link_libraries(time_set_up PRIVATE biharm::biharm m)
