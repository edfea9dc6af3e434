if(NOT TARGET biharm_program)
  return()
endif()
add_pytest(manual.pages test_pages.py biharm_program)
add_pytest(manual.sessions test_sessions.py biharm_program
  ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python-package:$ENV{PYTHONPATH})
