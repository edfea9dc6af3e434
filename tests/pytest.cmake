# The first Python on the PATH is often not the one that the system's packages serve.
if(NOT BIHARM_TEST_PYTHON)
  foreach(python python3 /usr/bin/python3)
    execute_process(COMMAND ${python} -c "import h5py, numpy, pytest, sys; print(sys.executable)"
      OUTPUT_VARIABLE path OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
    if(path)
      set(BIHARM_TEST_PYTHON ${path} CACHE FILEPATH "A Python with pytest, NumPy and h5py")
      break()
    endif()
  endforeach()
endif()
if(NOT BIHARM_TEST_PYTHON)
  message(FATAL_ERROR "The tests need a Python with pytest, NumPy and h5py. Install them, or "
    "name such a Python in BIHARM_TEST_PYTHON.")
endif()

# A LONG test starts early, so that it does not run alone at the end.
# add_pytest(NAME FILE PROGRAM_TARGET [LONG] [LABEL label] [ENVIRONMENT name=value...])
function(add_pytest name file program)
  cmake_parse_arguments(PARSE_ARGV 3 test LONG LABEL ENVIRONMENT)
  if(BIHARM_SANITIZE)
    set(selection -m "not heavy and not long")
  endif()
  add_test(NAME ${name} COMMAND ${BIHARM_TEST_PYTHON} -m pytest -q ${selection}
    ${CMAKE_CURRENT_SOURCE_DIR}/${file})
  set(environment BIHARM=$<TARGET_FILE:${program}> BIHARM_MPIEXEC=${MPIEXEC_EXECUTABLE}
    PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=${PROJECT_BINARY_DIR}/python:$ENV{PYTHONPATH}
    ${test_ENVIRONMENT})
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT "${environment}" LABELS "${test_LABEL}" TIMEOUT 1200)
  if(test_LONG)
    set_tests_properties(${name} PROPERTIES COST 100)
  endif()
  if(BIHARM_SANITIZE)
    set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 5) # all of the file is heavy
  endif()
endfunction()
