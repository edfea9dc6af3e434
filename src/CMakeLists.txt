add_subdirectory(cpu)
add_subdirectory(gpu)

add_library(biharm_core OBJECT
  api/arguments.c api/create.c api/data.c api/errors.c api/nodal_data.c api/options.c
  api/layout.c api/method.c api/plan.c api/reports.c api/solution.c api/solve.c
  api/kernel_times.c api/kernel_work.c api/peaks.c api/stopwatch.c
  backend/local_solvers.c backend/operators.c backend/store.c
  base/error.c
  comm/exchange.c comm/hardware.c comm/host_transport.c comm/resources.c comm/team.c
  fem/basis.c fem/cell_table.c fem/form.c fem/integrals.c fem/interpolation.c
  fem/line_matrices.c fem/norms.c fem/patch_inverse.c fem/patch_table.c fem/sweeps.c
  fem/tile.c
  mg/cg.c mg/fmg.c mg/gmres.c mg/iteration.c mg/levels.c
  mg/smoother.c mg/system.c mg/timing.c mg/vcycle.c
  partition/census.c partition/hierarchy.c partition/messages.c partition/partition.c)
target_compile_definitions(biharm_core PRIVATE BH_VERSION="${PROJECT_VERSION}")
# Products may fuse with sums. Reassociation could make the load depend on the partition.
set_source_files_properties(fem/sweeps.c PROPERTIES COMPILE_OPTIONS "-fno-fast-math;-ffp-contract=fast")
target_link_libraries(biharm_core PRIVATE biharm_settings OpenMP::OpenMP_C)

# All but the GPU's part, with the inner functions in reach. The tests link it too.
set(host_objects $<TARGET_OBJECTS:biharm_core> ${cpu_objects})
add_library(biharm_internals STATIC EXCLUDE_FROM_ALL ${host_objects})
target_include_directories(biharm_internals PUBLIC ../include .)
target_link_libraries(biharm_internals PUBLIC MPI::MPI_C OpenMP::OpenMP_C LAPACK::LAPACK m)

add_library(biharm SHARED ${host_objects} ${gpu_objects})
add_library(biharm::biharm ALIAS biharm)
set_target_properties(biharm PROPERTIES
  LINKER_LANGUAGE C VERSION ${PROJECT_VERSION} SOVERSION 1 INSTALL_RPATH_USE_LINK_PATH ON)
target_include_directories(biharm PUBLIC
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_link_libraries(biharm
  PUBLIC MPI::MPI_C
  PRIVATE OpenMP::OpenMP_C LAPACK::LAPACK m ${gpu_libraries})
set(gpu_objects ${gpu_objects} PARENT_SCOPE)
set(gpu_libraries ${gpu_libraries} PARENT_SCOPE)
