# The operator and the cycle as other solvers use them.

add_executable(test_operators test_operators.c models.c trials.c ../unit/cpu_devices.c)
target_include_directories(test_operators PRIVATE ../emulator/include ../library)
target_link_libraries(test_operators PRIVATE fixture emulated_gpu biharm_leak_check)
foreach(ranks 1 4)
  add_mpi_test(operators.calls.${ranks} ${ranks} test_operators)
  set_property(TEST operators.calls.${ranks} APPEND PROPERTY
    ENVIRONMENT OMPI_MCA_mpi_yield_when_idle=1)
endforeach()

if(NOT TARGET biharm_program)
  return()
endif()
add_pytest(operators.petsc test_petsc.py biharm_program
  ENVIRONMENT BIHARM_LIBRARY=$<TARGET_FILE:biharm::biharm> BIHARM_MPICC=${MPI_C_COMPILER})

if(BIHARM_SANITIZE)
  return()
endif()
foreach(topic scipy cahn_hilliard)
  add_pytest(operators.${topic} test_${topic}.py biharm_program
    ENVIRONMENT ${mpi_environment} PYTHONPATH=${PROJECT_BINARY_DIR}/python-package:$ENV{PYTHONPATH})
endforeach()
