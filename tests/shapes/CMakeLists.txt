# The right-hand sides of loads and boundary data, node by node.

foreach(topic grid_loads figures around_openings stepped_edges)
  add_executable(test_${topic} test_${topic}.c loads.c varying_plate.c)
  target_compile_definitions(test_${topic} PRIVATE _GNU_SOURCE)
  target_link_libraries(test_${topic} PRIVATE
    biharm::biharm biharm_internals biharm_leak_check cmocka)
  foreach(ranks 1 4)
    add_mpi_test(shapes.${topic}.${ranks} ${ranks} test_${topic})
    set_property(TEST shapes.${topic}.${ranks} APPEND PROPERTY
      ENVIRONMENT OMPI_MCA_mpi_yield_when_idle=1)
  endforeach()
endforeach()
