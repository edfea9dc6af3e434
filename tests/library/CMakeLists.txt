# The library as other programs use it.

add_executable(test_repeated_solves test_repeated_solves.c)
target_include_directories(test_repeated_solves PRIVATE ../emulator/include)
target_link_libraries(test_repeated_solves PRIVATE emulated_gpu biharm_leak_check cmocka)
foreach(function malloc calloc realloc aligned_alloc posix_memalign cudaMalloc)
  target_link_options(test_repeated_solves PRIVATE -Wl,--wrap=${function})
endforeach()
add_mpi_test(library.repeated_solves 2 test_repeated_solves)

add_executable(test_benchmarks test_benchmarks.c)
target_link_libraries(test_benchmarks PRIVATE emulated_gpu biharm_leak_check cmocka)
add_mpi_test(library.benchmarks 2 test_benchmarks)

foreach(topic ranks_that_differ null_and_late_calls traps point_loads supports)
  add_executable(test_${topic} test_${topic}.c)
  target_compile_definitions(test_${topic} PRIVATE _GNU_SOURCE)
  target_link_libraries(test_${topic} PRIVATE emulated_gpu biharm_leak_check cmocka)
endforeach()
add_mpi_test(library.ranks_that_differ 3 test_ranks_that_differ)
add_mpi_test(library.null_and_late_calls 2 test_null_and_late_calls)
add_mpi_test(library.traps 1 test_traps)
add_mpi_test(library.point_loads 2 test_point_loads)
add_mpi_test(library.supports 2 test_supports)

add_executable(test_maps test_maps.c)
target_link_libraries(test_maps PRIVATE biharm::biharm biharm_leak_check cmocka m)
add_mpi_test(library.maps 2 test_maps)

add_executable(test_cancelling test_cancelling.c)
target_link_libraries(test_cancelling PRIVATE biharm::biharm biharm_leak_check cmocka)
add_mpi_test(library.cancelling 2 test_cancelling)
set_property(TEST library.cancelling APPEND PROPERTY ENVIRONMENT OMPI_MCA_mpi_yield_when_idle=1)

add_executable(test_meshes test_meshes.c)
target_link_libraries(test_meshes PRIVATE biharm::biharm biharm_leak_check cmocka m)
add_mpi_test(library.meshes 2 test_meshes)

add_executable(test_poisson_calls test_poisson_calls.c)
target_link_libraries(test_poisson_calls PRIVATE biharm::biharm biharm_leak_check cmocka m)
add_mpi_test(library.poisson_calls 2 test_poisson_calls)

foreach(example minimal first_mode diffusion split_communicators)
  target_sources(${example} PRIVATE $<TARGET_PROPERTY:biharm_leak_check,INTERFACE_SOURCES>)
endforeach()

if(NOT TARGET biharm_program)
  return()
endif()
add_pytest(library.examples test_examples.py biharm_program)
add_pytest(library.install test_install.py biharm_program ENVIRONMENT BIHARM_CMAKE=${CMAKE_COMMAND})
