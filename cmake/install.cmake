# What `cmake --install` and CPack put in a prefix. The prefix can be moved afterwards.

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/biharm)

install(TARGETS biharm EXPORT biharm)
install(DIRECTORY include/ TYPE INCLUDE)
install(EXPORT biharm NAMESPACE biharm:: FILE biharm-targets.cmake DESTINATION ${package_folder})
write_basic_package_version_file(biharm-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/biharm-config.cmake ${PROJECT_BINARY_DIR}/biharm-config-version.cmake
  DESTINATION ${package_folder})

file(RELATIVE_PATH include_from_pc
  ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(TRANSFORM MPI_C_INCLUDE_DIRS PREPEND -I OUTPUT_VARIABLE mpi_cflags)
list(JOIN mpi_cflags " " mpi_cflags)
list(JOIN MPI_C_LIBRARIES " " mpi_libs)
configure_file(cmake/biharm.pc.in biharm.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/biharm.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(BIHARM_PROGRAM)
  file(RELATIVE_PATH lib_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_target_properties(biharm_program PROPERTIES
    INSTALL_RPATH "$ORIGIN/${lib_from_bin}" INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS biharm_program)
  install(TARGETS biharm_grids EXPORT biharm)
  add_dependencies(biharm_program biharm_grids) # so that building the program is enough to install
endif()

if(TARGET biharm_python)
  set(BIHARM_INSTALL_PYTHONDIR ${CMAKE_INSTALL_LIBDIR}/python CACHE STRING
    "Where the Python package goes; absolute, or relative to the prefix")
  set(python_folder ${BIHARM_INSTALL_PYTHONDIR}/biharm)
  get_filename_component(full_python_folder ${python_folder} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
  file(RELATIVE_PATH lib_from_python ${full_python_folder} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_target_properties(biharm_python PROPERTIES INSTALL_RPATH "$ORIGIN/${lib_from_python}")
  install(TARGETS biharm_python LIBRARY DESTINATION ${python_folder})
  install(DIRECTORY python/biharm/ DESTINATION ${python_folder}
    PATTERN __pycache__ EXCLUDE PATTERN "*.so" EXCLUDE)
  add_dependencies(biharm_program biharm_python)
endif()

if(top_level)
  install(FILES README.md LICENSE TYPE DOC)
  install(DIRECTORY docs examples TYPE DOC)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_SOURCE_IGNORE_FILES "/[.]git/" "/build[^/]*/")
  set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
  include(CPack)
endif()
