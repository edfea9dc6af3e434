add_library(fixture STATIC fixture.c poisson_reference.c reference.c varying_reference.c)
target_include_directories(fixture PUBLIC .)
target_compile_definitions(fixture PUBLIC _GNU_SOURCE)
target_link_libraries(fixture PUBLIC biharm_internals cmocka)

foreach(topic operator smoother transfer poisson varying vectors partition large_offsets)
  add_library(checks_${topic} OBJECT test_${topic}.c)
  target_link_libraries(checks_${topic} PUBLIC fixture)
  add_executable(test_${topic} cpu_devices.c)
  target_link_libraries(test_${topic} PRIVATE checks_${topic})
  add_test(NAME unit.${topic} COMMAND test_${topic})
  set_tests_properties(unit.${topic} PROPERTIES
    ENVIRONMENT "OPENBLAS_NUM_THREADS=1;OMP_WAIT_POLICY=passive")
endforeach()

# The smoother's independent reference.
find_package(LAPACK REQUIRED)
target_link_libraries(checks_smoother PUBLIC ${LAPACK_LIBRARIES})

foreach(topic dense pool system_limits)
  add_executable(test_${topic} test_${topic}.c)
  target_compile_definitions(test_${topic} PRIVATE _GNU_SOURCE)
  target_link_libraries(test_${topic} PRIVATE biharm_internals cmocka)
  add_test(NAME unit.${topic} COMMAND test_${topic})
endforeach()

add_executable(test_wavefront test_wavefront.c)
target_link_libraries(test_wavefront PRIVATE fixture)
add_test(NAME unit.wavefront COMMAND test_wavefront)

add_executable(test_sweeps test_sweeps.c)
target_link_libraries(test_sweeps PRIVATE biharm_internals cmocka)
add_test(NAME unit.sweeps COMMAND test_sweeps)

add_executable(test_api test_api.c)
target_link_libraries(test_api PRIVATE biharm::biharm biharm_leak_check cmocka m)
add_mpi_test(unit.api.1 1 test_api)
add_mpi_test(unit.api.6 6 test_api)
