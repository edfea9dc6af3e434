if(NOT TARGET biharm_program)
  return()
endif()
add_pytest(packaging.libraries test_libraries.py biharm_program
  ENVIRONMENT BIHARM_CMAKE=${CMAKE_COMMAND})
add_pytest(packaging.pip test_pip.py biharm_program LONG)
