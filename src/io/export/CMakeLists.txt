target_sources(biharm_io PRIVATE
  csv_writer.c
  even_grid.c
  export_file.c
  netcdf_writer.c
  npy_writer.c)
