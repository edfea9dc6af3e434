# The readers of grid files, for the program and as a library of their own.

add_library(biharm_readers OBJECT
  arrays.c
  axes.c
  axis_names.c
  coordinates.c
  field.c
  grid_file.c
  h5_arrays.c
  h5_attributes.c
  h5_sources.c
  h5_storage.c
  held_array.c
  netcdf_arrays.c
  netcdf_classic.c
  netcdf_library.c
  npy_arrays.c
  packing.c
  placement.c
  raw_numbers.c
  spacing.c
  table.c
  table_arrays.c
  table_cells.c
  table_head.c
  table_lists.c
  table_numbers.c
  variables.c)
target_include_directories(biharm_readers SYSTEM PRIVATE ${HDF5_INCLUDE_DIRS})
target_link_libraries(biharm_readers PRIVATE biharm_settings biharm_netcdf)
target_sources(biharm_io PRIVATE $<TARGET_OBJECTS:biharm_readers>)

add_library(biharm_grids SHARED $<TARGET_OBJECTS:biharm_readers> ../failure.c ../text_file.c)
add_library(biharm::grids ALIAS biharm_grids)
set_target_properties(biharm_grids PROPERTIES EXPORT_NAME grids
  VERSION ${PROJECT_VERSION} SOVERSION 1 INSTALL_RPATH $ORIGIN INSTALL_RPATH_USE_LINK_PATH ON)
target_link_libraries(biharm_grids
  PUBLIC biharm
  PRIVATE "$<BUILD_INTERFACE:biharm_settings>" ${HDF5_LIBRARIES} ${CMAKE_DL_LIBS})
