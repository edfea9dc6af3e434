# The program's file formats.

add_library(biharm_io STATIC
  bench_file.c
  failure.c
  h5_fields.c
  h5_image.c
  h5_input.c
  json.c
  launch.c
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
