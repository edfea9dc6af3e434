target_sources(biharm_io PRIVATE
  netcdf_library.c)
