# The Python package's native part: a thin layer over the program's units, which cffi loads.

add_library(biharm_python_layer OBJECT job.c options.c phases.c process.c results.c)
target_link_libraries(biharm_python_layer PRIVATE biharm_io)

add_library(time_loop MODULE EXCLUDE_FROM_ALL ../benchmark/time_loop.c)
target_link_libraries(time_loop PRIVATE biharm::biharm)

set(package ${PROJECT_BINARY_DIR}/python-package/biharm)
add_library(biharm_python MODULE)
target_link_libraries(biharm_python PRIVATE biharm_python_layer biharm_commands biharm::biharm)
set_target_properties(biharm_python PROPERTIES
  OUTPUT_NAME biharm_native LIBRARY_OUTPUT_DIRECTORY ${package} INSTALL_RPATH_USE_LINK_PATH ON)

# Links to the sources make the build's package importable.
file(GLOB sources CONFIGURE_DEPENDS ../biharm/*.py ../biharm/*.h ../biharm/py.typed)
file(MAKE_DIRECTORY ${package})
foreach(source IN LISTS sources)
  get_filename_component(name ${source} NAME)
  file(CREATE_LINK ${source} ${package}/${name} SYMBOLIC COPY_ON_ERROR)
endforeach()
