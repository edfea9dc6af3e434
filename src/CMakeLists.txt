add_subdirectory(cpu)
add_subdirectory(gpu)

add_library(biharm_core OBJECT
  backend/exact_patches.c backend/local_solvers.c backend/operators.c backend/store.c
  backend/varying_operators.c
  base/error.c base/ieee_guard.c
  comm/cell_values.c comm/exchange.c comm/hardware.c comm/host_transport.c comm/resources.c
  comm/system_limits.c comm/team.c
  partition/census.c partition/hierarchy.c partition/merging.c partition/messages.c
  partition/partition.c)
foreach(layer fem mg api)
  add_subdirectory(${layer})
endforeach()
target_compile_definitions(biharm_core PRIVATE BH_VERSION="${PROJECT_VERSION}")
# Products may fuse with sums. Reassociation could make the load depend on the partition.
set_source_files_properties(fem/cholesky.c fem/sweeps.c PROPERTIES COMPILE_OPTIONS "${fused_options}")
target_link_libraries(biharm_core PRIVATE biharm_settings OpenMP::OpenMP_C)

# All but the GPU's part, with the inner functions in reach. The tests link it too.
set(host_objects $<TARGET_OBJECTS:biharm_core> ${cpu_objects})
add_library(biharm_internals STATIC EXCLUDE_FROM_ALL ${host_objects})
target_include_directories(biharm_internals PUBLIC ../include .)
target_link_libraries(biharm_internals PUBLIC MPI::MPI_C OpenMP::OpenMP_C Threads::Threads m)

add_library(biharm SHARED ${host_objects} ${gpu_objects})
add_library(biharm::biharm ALIAS biharm)
set_target_properties(biharm PROPERTIES
  LINKER_LANGUAGE C VERSION ${PROJECT_VERSION} SOVERSION 1 INSTALL_RPATH_USE_LINK_PATH ON)
target_include_directories(biharm PUBLIC
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_link_libraries(biharm
  PUBLIC MPI::MPI_C
  PRIVATE OpenMP::OpenMP_C Threads::Threads m ${gpu_libraries})
set(gpu_objects ${gpu_objects} PARENT_SCOPE)
set(gpu_libraries ${gpu_libraries} PARENT_SCOPE)
