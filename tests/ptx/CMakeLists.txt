# The library's own CUDA objects, linked with the emulator and an interpreter of their PTX.

set(CMAKE_CXX_STANDARD 17)
add_library(ptx_interpreter OBJECT EXCLUDE_FROM_ALL
  accesses.cpp arithmetic.cpp decode.cpp execute.cpp runtime.cpp)
target_include_directories(ptx_interpreter BEFORE PRIVATE ../emulator ../emulator/include)
target_compile_options(ptx_interpreter PRIVATE -fno-sanitize=all -O1 -fwrapv)

if(NOT TARGET biharm_program)
  return()
endif()
set(tests kernels edits)
if(NOT with_cuda)
  foreach(name IN LISTS tests)
    add_test(NAME ptx.${name} COMMAND ${CMAKE_COMMAND} -E echo "skipped: built without nvcc")
    set_tests_properties(ptx.${name} PROPERTIES LABELS ptx SKIP_REGULAR_EXPRESSION skipped)
  endforeach()
  return()
endif()

function(add_ptx_program name)
  add_executable(${name} "$<FILTER:${gpu_objects},INCLUDE,[.]cu[.]o$>")
  target_link_libraries(${name} PRIVATE ${ARGN} ptx_interpreter emulator emulated_host
    biharm_internals ${BOOST_CONTEXT_LIBRARY} ${CMAKE_DL_LIBS})
  set_target_properties(${name} PROPERTIES LINKER_LANGUAGE CXX)
endfunction()

add_library(ptx_devices OBJECT ../gpu/gpu_devices.c)
target_link_libraries(ptx_devices PUBLIC fixture)
foreach(topic operator smoother transfer poisson varying vectors)
  add_ptx_program(ptx_${topic} checks_${topic} ptx_devices)
endforeach()
add_ptx_program(biharm-ptx biharm_commands biharm_io biharm_leak_check)

add_ptx_program(count_kernels ptx_devices)
target_sources(count_kernels PRIVATE ../gpu/count_kernels.c)
set_target_properties(count_kernels PROPERTIES EXCLUDE_FROM_ALL ON)

foreach(name IN LISTS tests)
  add_pytest(ptx.${name} test_${name}.py biharm-ptx LONG LABEL ptx
    ENVIRONMENT BIHARM_LIBRARY=$<TARGET_FILE:biharm>)
endforeach()
