# The same tests run under emulation, with the label "emulated", and on a device, with "gpu".

function(add_kernel_tests label)
  foreach(topic operator smoother transfer vectors)
    add_executable(${label}_${topic} gpu_devices.c)
    target_link_libraries(${label}_${topic} PRIVATE checks_${topic} ${ARGN})
    add_test(NAME ${label}.${topic} COMMAND ${label}_${topic})
    set_tests_properties(${label}.${topic} PROPERTIES
      LABELS ${label} SKIP_RETURN_CODE 77 ENVIRONMENT OPENBLAS_NUM_THREADS=1)
  endforeach()
endfunction()

add_kernel_tests(emulated emulated_gpu)
if(with_cuda)
  add_library(real_gpu STATIC ${gpu_objects})
  set_target_properties(real_gpu PROPERTIES LINKER_LANGUAGE C)
  target_link_libraries(real_gpu PUBLIC biharm_internals ${gpu_libraries})
  add_kernel_tests(gpu real_gpu)
endif()

add_executable(count_accesses count_kernels.c gpu_devices.c)
target_link_libraries(count_accesses PRIVATE fixture emulated_gpu)
add_executable(count_kernels EXCLUDE_FROM_ALL count_kernels.c gpu_devices.c)
target_link_libraries(count_kernels PRIVATE fixture counting_gpu)

if(NOT TARGET biharm_program)
  return()
endif()
add_pytest(emulated.solves test_solves.py biharm-emulated LONG LABEL emulated)
add_pytest(emulated.devices test_devices.py biharm-emulated LABEL emulated)
add_pytest(emulated.rules test_emulator.py biharm-emulated LABEL emulated ENVIRONMENT
  BIHARM_MISUSE=$<TARGET_FILE:misuse> BIHARM_COUNT_ACCESSES=$<TARGET_FILE:count_accesses>)
add_pytest(cli.without_gpu test_without_gpu.py biharm_program)
if(with_cuda)
  add_pytest(gpu.solves test_solves.py biharm_program LABEL gpu)
  set_tests_properties(gpu.solves PROPERTIES SKIP_REGULAR_EXPRESSION "(^|\n)[0-9]+ skipped")
endif()
