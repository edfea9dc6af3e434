# Finds libnetcdf, which is optional, and defines the target biharm_netcdf.
#
# The program does not link the library, which would bring some forty others into every start.
# src/io/grids/netcdf_library.h loads it on first use, for readers and writers alike: call
# netcdf_load(), and then nc.create(...) for nc_create(...). Code that does so goes under
# `#ifdef BIHARM_NETCDF_LIBRARY`. Whatever links biharm_io has that definition and netcdf.h.

add_library(biharm_netcdf INTERFACE)
if(BIHARM_NETCDF)
  find_path(NETCDF_INCLUDE_DIR netcdf.h HINTS ENV CPATH ENV NETCDF_DIR PATH_SUFFIXES include)
  find_library(NETCDF_LIBRARY NAMES ${CMAKE_SHARED_LIBRARY_PREFIX}netcdf${CMAKE_SHARED_LIBRARY_SUFFIX}
    HINTS ENV LIBRARY_PATH ENV NETCDF_DIR PATH_SUFFIXES lib lib64)
endif()

if(BIHARM_NETCDF AND NETCDF_INCLUDE_DIR AND NETCDF_LIBRARY)
  # The name with the major version is the one that machines without the headers have too.
  get_filename_component(netcdf_file ${NETCDF_LIBRARY} REALPATH)
  string(REGEX REPLACE "([.]so[.][0-9]+)[.0-9]*$" "\\1" netcdf_major ${netcdf_file})
  if(EXISTS ${netcdf_major})
    set(netcdf_file ${netcdf_major})
  endif()
  message(STATUS "NetCDF: ${netcdf_file}")
  target_compile_definitions(biharm_netcdf INTERFACE BIHARM_NETCDF_LIBRARY="${netcdf_file}")
  target_include_directories(biharm_netcdf SYSTEM INTERFACE ${NETCDF_INCLUDE_DIR})
  target_link_libraries(biharm_netcdf INTERFACE ${CMAKE_DL_LIBS})
else()
  stop_if_required(BIHARM_NETCDF "a shared libnetcdf" "its prefix in CMAKE_PREFIX_PATH")
  message(STATUS "NetCDF: not used")
endif()
