# For find_package(biharm): defines the target biharm::biharm, and with the program, biharm::grids.
include(CMakeFindDependencyMacro)
if(NOT CMAKE_C_COMPILER_LOADED)
  enable_language(C) # which FindMPI needs to find MPI's C library
endif()
find_dependency(MPI COMPONENTS C)
include(${CMAKE_CURRENT_LIST_DIR}/biharm-targets.cmake)
