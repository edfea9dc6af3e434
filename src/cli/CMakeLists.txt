# The biharm program, a client of the public API, with its file formats from ../io.

set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 1.10 REQUIRED COMPONENTS C)
if(NOT HDF5_IS_PARALLEL)
  message(FATAL_ERROR "The HDF5 in ${HDF5_INCLUDE_DIRS} is serial. Install libhdf5-openmpi-dev or "
    "load a parallel HDF5 module, and configure again in a fresh build folder.")
endif()

find_path(JANSSON_INCLUDE_DIR jansson.h HINTS ENV CPATH REQUIRED)
find_library(JANSSON_LIBRARY jansson HINTS ENV LIBRARY_PATH REQUIRED)

find_path(MUPARSER_INCLUDE_DIR muParserDLL.h HINTS ENV CPATH REQUIRED)
find_library(MUPARSER_LIBRARY muparser HINTS ENV LIBRARY_PATH REQUIRED)
find_path(INIH_INCLUDE_DIR ini.h HINTS ENV CPATH REQUIRED)
find_library(INIH_LIBRARY inih HINTS ENV LIBRARY_PATH REQUIRED)

add_library(biharm_io STATIC
  ../io/bench_file.c
  ../io/failure.c
  ../io/h5_fields.c
  ../io/h5_image.c
  ../io/h5_input.c
  ../io/json.c
  ../io/report_image.c
  ../io/run_file.c
  ../io/signals.c
  ../io/slabs.c
  ../io/staged_file.c
  ../io/text_file.c
  ../io/xdmf.c)
target_include_directories(biharm_io SYSTEM
  PUBLIC ${JANSSON_INCLUDE_DIR}
  PRIVATE ${HDF5_INCLUDE_DIRS})
target_link_libraries(biharm_io
  PUBLIC biharm_settings ${JANSSON_LIBRARY}
  PRIVATE ${HDF5_LIBRARIES})

# The tests link these with an emulated library too.
add_library(biharm_commands OBJECT
  bench.c
  bench_cases.c
  bench_machine.c
  bench_rows.c
  bench_settings.c
  bench_table.c
  boundary.c
  check.c
  config.c
  console.c
  expression.c
  lists.c
  machine.c
  main.c
  option_types.c
  options.c
  paper_tables.c
  plan.c
  problems.c
  report.c
  settings.c
  solve.c
  study.c
  study_convergence.c
  study_paper.c
  suggest.c
  timings.c
  user_data.c)
target_include_directories(biharm_commands SYSTEM PRIVATE ${MUPARSER_INCLUDE_DIR} ${INIH_INCLUDE_DIR})
target_link_libraries(biharm_commands PUBLIC biharm_io ${MUPARSER_LIBRARY} ${INIH_LIBRARY})

# Debian's inih takes its longest line at run time; others have it built in.
include(CheckLibraryExists)
check_library_exists(${INIH_LIBRARY} ini_max_line "" INIH_HAS_SETTINGS)
if(INIH_HAS_SETTINGS)
  target_compile_definitions(biharm_commands PRIVATE INIH_HAS_SETTINGS)
endif()

add_executable(biharm_program)
target_link_libraries(biharm_program PRIVATE biharm_commands biharm::biharm)
set_target_properties(biharm_program PROPERTIES
  OUTPUT_NAME biharm
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
