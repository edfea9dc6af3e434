# Sets gpu_objects and gpu_libraries in the parent scope.

if(NOT with_cuda)
  add_library(biharm_gpu OBJECT ../comm/no_gpu.c)
  target_link_libraries(biharm_gpu PRIVATE biharm_settings)
  set(gpu_objects $<TARGET_OBJECTS:biharm_gpu> PARENT_SCOPE)
  return()
endif()

include(sources.cmake)

function(add_gpu_objects name)
  add_library(${name} OBJECT ${ARGN})
  target_link_libraries(${name} PRIVATE biharm_settings)
  target_include_directories(${name} SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
  # Without these two features of C++, C programs need no C++ library.
  set(warnings -Xcompiler=-Wall,-Wextra,-fno-exceptions,-fno-threadsafe-statics -Xptxas=--warn-on-spills)
  if(BIHARM_WERROR)
    list(APPEND warnings -Werror=all-warnings)
  endif()
  # Uncompressed, the PTX in the objects is text, which the tests execute.
  target_compile_options(${name} PRIVATE "$<$<COMPILE_LANGUAGE:CUDA>:${warnings};--no-compress>")
  set(objects ${objects} $<TARGET_OBJECTS:${name}> PARENT_SCOPE)
endfunction()

add_gpu_objects(biharm_gpu ${gpu_host_sources} ${gpu_common_kernels})
foreach(degree RANGE 2 7)
  foreach(bytes 4 8)
    add_gpu_objects(biharm_gpu_${degree}_${bytes} ${gpu_degree_kernels})
    target_compile_definitions(biharm_gpu_${degree}_${bytes}
      PRIVATE BH_DEGREE=${degree} BH_REAL_BYTES=${bytes})
  endforeach()
endforeach()

# The static runtime loads the driver only when asked, so the binary runs where there is none.
set(libraries CUDA::cudart_static ${CMAKE_DL_LIBS})
if(with_nccl)
  target_sources(biharm_gpu PRIVATE ${nccl_sources})
  target_compile_definitions(biharm_gpu PRIVATE BH_NCCL)
  target_include_directories(biharm_gpu SYSTEM PRIVATE ${NCCL_INCLUDE_DIR})
  list(APPEND libraries ${NCCL_LIBRARY})
endif()

set(gpu_objects ${objects} PARENT_SCOPE)
set(gpu_libraries ${libraries} PARENT_SCOPE)
