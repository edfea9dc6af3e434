if(TARGET biharm_program)
  include(pytest.cmake)
endif()

set(mpi_environment OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader
  OMPI_MCA_btl_vader_single_copy_mechanism=none OMPI_MCA_oob_tcp_if_include=lo
  OMPI_MCA_plm=isolated HWLOC_COMPONENTS=-opencl,-gl,-pci,-linuxio OPENBLAS_NUM_THREADS=1)

function(add_mpi_test name ranks program)
  add_test(NAME ${name}
    COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:${program}>)
  # Launchers that share a scratch folder can remove it while another is starting in it.
  set(scratch ${CMAKE_CURRENT_BINARY_DIR}/scratch/${name})
  file(MAKE_DIRECTORY ${scratch})
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT "${mpi_environment};TMPDIR=${scratch}" TIMEOUT 1200)
endfunction()

add_subdirectory(cli)
add_subdirectory(unit)
add_subdirectory(emulator)
add_subdirectory(gpu)
add_subdirectory(ptx)
add_subdirectory(../examples ${PROJECT_BINARY_DIR}/examples)
add_subdirectory(library)
add_subdirectory(cluster)
foreach(topic formulas shapes grids export fuzz operators manual python packaging)
  add_subdirectory(${topic})
endforeach()
