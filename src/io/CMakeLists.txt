# The program's file formats.

set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 1.10.2 REQUIRED COMPONENTS C)
if(NOT HDF5_IS_PARALLEL)
  message(FATAL_ERROR "The HDF5 in ${HDF5_INCLUDE_DIRS} is serial. Install libhdf5-openmpi-dev or "
    "load a parallel HDF5 module, and configure again in a fresh build folder.")
endif()

find_path(JANSSON_INCLUDE_DIR jansson.h HINTS ENV CPATH REQUIRED)
find_library(JANSSON_LIBRARY jansson HINTS ENV LIBRARY_PATH REQUIRED)

add_library(biharm_io STATIC
  bench_file.c
  failure.c
  h5_fields.c
  h5_image.c
  h5_input.c
  json.c
  modes_file.c
  plate_fields.c
  report_image.c
  run_file.c
  signals.c
  slabs.c
  solver_fields.c
  staged_file.c
  text_file.c
  xdmf.c
  xdmf_text.c)
target_include_directories(biharm_io SYSTEM
  PUBLIC ${JANSSON_INCLUDE_DIR}
  PRIVATE ${HDF5_INCLUDE_DIRS})
target_link_libraries(biharm_io
  PUBLIC biharm_settings biharm_netcdf ${JANSSON_LIBRARY}
  PRIVATE ${HDF5_LIBRARIES})
add_subdirectory(grids)
# The readers need these too, and bring them into biharm_io.
target_sources(biharm_readers PRIVATE h5_locks.c h5_references.c same_file.c)
add_subdirectory(export)
