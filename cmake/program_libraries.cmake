# Finds what the program and the Python package need beyond the library's own MPI.

set(prefix_hint "its prefix in CMAKE_PREFIX_PATH")

set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 1.10.2 COMPONENTS C)
if(NOT HDF5_FOUND)
  stop_without("parallel HDF5 1.10.2 or later" libhdf5-openmpi-dev "its prefix in HDF5_ROOT")
elseif(NOT HDF5_IS_PARALLEL)
  message(FATAL_ERROR "The HDF5 in ${HDF5_INCLUDE_DIRS} is serial. Install libhdf5-openmpi-dev, "
    "load a parallel HDF5 module or name the prefix of one in HDF5_ROOT, and configure again in a "
    "fresh build folder.")
endif()

find_path(JANSSON_INCLUDE_DIR jansson.h HINTS ENV CPATH)
find_library(JANSSON_LIBRARY jansson HINTS ENV LIBRARY_PATH)
if(NOT JANSSON_INCLUDE_DIR OR NOT JANSSON_LIBRARY)
  stop_without(Jansson libjansson-dev "${prefix_hint}")
endif()

find_path(MUPARSER_INCLUDE_DIR muParserDLL.h HINTS ENV CPATH)
find_library(MUPARSER_LIBRARY muparser HINTS ENV LIBRARY_PATH)
if(NOT MUPARSER_INCLUDE_DIR OR NOT MUPARSER_LIBRARY)
  stop_without(muparser libmuparser-dev "${prefix_hint}")
endif()
