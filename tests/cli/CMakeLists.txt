# Tests of the program as a user runs it: one CTest entry per pytest file.

# For any test program that starts MPI to link.
add_library(biharm_leak_check INTERFACE)
if(BIHARM_SANITIZE)
  target_sources(biharm_leak_check INTERFACE ${CMAKE_CURRENT_SOURCE_DIR}/leak_check.c)
endif()

if(NOT TARGET biharm_program)
  return()
endif()
target_link_libraries(biharm_program PRIVATE biharm_leak_check)

add_library(faults MODULE faults.c)
target_compile_definitions(faults PRIVATE _GNU_SOURCE)
target_link_libraries(faults PRIVATE ${CMAKE_DL_LIBS})
add_library(slow_network MODULE slow_network.c)
target_link_libraries(slow_network PRIVATE MPI::MPI_C)
set_target_properties(faults slow_network PROPERTIES
  C_VISIBILITY_PRESET default COMPILE_OPTIONS "" LINK_OPTIONS "") # no sanitizer in a preload

# The program for the CPU, with the colours per exchange taken from the environment.
add_executable(biharm-rounds forced_rounds.c ${PROJECT_SOURCE_DIR}/src/comm/no_gpu.c)
target_link_libraries(biharm-rounds
  PRIVATE biharm_io biharm_commands biharm_internals biharm_leak_check)
target_link_options(biharm-rounds PRIVATE LINKER:--wrap=bh_cheapest_round)
set_target_properties(biharm-rounds PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

add_executable(test_slabs test_slabs.c)
target_link_libraries(test_slabs PRIVATE biharm_io cmocka)
add_test(NAME cli.slabs COMMAND test_slabs)

set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 REQUIRED COMPONENTS C)
add_executable(test_large_file test_large_file.c)
target_include_directories(test_large_file SYSTEM PRIVATE ${HDF5_INCLUDE_DIRS})
target_link_libraries(test_large_file PRIVATE biharm_io biharm_leak_check ${HDF5_LIBRARIES} cmocka)
add_mpi_test(cli.large_file 2 test_large_file)

file(GLOB files RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS test_*.py)
foreach(file IN LISTS files)
  string(REGEX REPLACE "test_(.*)[.]py" "\\1" topic ${file})
  add_pytest(cli.${topic} ${file} biharm_program
    ENVIRONMENT BIHARM_FAULTS=$<TARGET_FILE:faults> BIHARM_SLOW_NETWORK=$<TARGET_FILE:slow_network>
      BIHARM_WITH_ROUNDS=$<TARGET_FILE:biharm-rounds>)
endforeach()
