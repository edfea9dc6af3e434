# What pip's build adds to the Python sources that pyproject.toml names. A wheel's parts are put in
# folders whose relation it cannot know, so each must stand alone.

# A wheel holds no links. The new name also keeps another biharm in LD_LIBRARY_PATH from standing in.
set_property(TARGET biharm PROPERTY VERSION)
set_property(TARGET biharm PROPERTY SOVERSION)
set_target_properties(biharm PROPERTIES OUTPUT_NAME biharm_solver)
set_target_properties(biharm_python PROPERTIES INSTALL_RPATH $ORIGIN)
set(python_folder biharm)
if(SKBUILD_STATE STREQUAL "editable")
  set(python_folder ${PROJECT_SOURCE_DIR}/python/biharm) # the package looks beside its sources
endif()
install(TARGETS biharm biharm_python LIBRARY DESTINATION ${python_folder})

# The command is the program with the library linked in, so no Python stands between it and mpirun.
get_target_property(library_objects biharm SOURCES)
get_target_property(library_needs biharm LINK_LIBRARIES)
add_executable(biharm_standalone ${library_objects})
target_link_libraries(biharm_standalone PRIVATE biharm_commands ${library_needs})
set_target_properties(biharm_standalone PROPERTIES OUTPUT_NAME biharm LINKER_LANGUAGE C
  RUNTIME_OUTPUT_DIRECTORY standalone INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS biharm_standalone RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR})
