# The shipped CUDA sources, built for the host against stand-ins. Nothing here is installed.

set(CMAKE_CXX_STANDARD 17)
find_path(BOOST_CONTEXT_INCLUDE_DIR boost/context/fiber.hpp REQUIRED)
find_library(BOOST_CONTEXT_LIBRARY boost_context REQUIRED)
include(${PROJECT_SOURCE_DIR}/src/gpu/sources.cmake)
set_source_files_properties(${gpu_common_kernels} ${gpu_degree_kernels} PROPERTIES LANGUAGE CXX)

# Fibers and AddressSanitizer do not mix. The emulator checks the kernels' accesses itself.
set(unsanitized -fno-sanitize=all)
set(as_kernels -xc++ -O1 ${unsanitized} -fsanitize=thread --param=tsan-instrument-func-entry-exit=0)

file(GLOB emulator_sources CONFIGURE_DEPENDS *.cpp)
add_library(emulator OBJECT ${emulator_sources})
target_include_directories(emulator BEFORE PUBLIC include)
target_include_directories(emulator SYSTEM PRIVATE ${BOOST_CONTEXT_INCLUDE_DIR})
# The checks of each access are much of a test's time, and the last flag lets them be inlined.
target_compile_options(emulator PRIVATE ${unsanitized} -O2 -fno-semantic-interposition)
target_link_libraries(emulator PRIVATE biharm_settings)

add_library(emulated_host OBJECT ${gpu_host_sources} ${nccl_sources})
target_include_directories(emulated_host BEFORE PRIVATE include)
target_compile_definitions(emulated_host PRIVATE BH_NCCL)
target_link_libraries(emulated_host PRIVATE biharm_settings)

function(add_emulated_kernels name sources)
  add_library(${name} OBJECT EXCLUDE_FROM_ALL ${sources})
  target_include_directories(${name} BEFORE PRIVATE include)
  target_compile_definitions(${name} PRIVATE BH_NO_UNROLL ${ARGN})
  target_compile_options(${name} PRIVATE ${as_kernels})
  target_link_libraries(${name} PRIVATE biharm_settings)
endfunction()

add_emulated_kernels(emulated_common "${gpu_common_kernels}")

# An interface library, so that all of it is linked: it replaces functions of MPI.
add_library(emulated_gpu INTERFACE)
set(parts emulator emulated_host emulated_common)
foreach(degree RANGE 2 7)
  foreach(bytes 4 8)
    add_emulated_kernels(emulated_gpu_${degree}_${bytes} "${gpu_degree_kernels}"
      BH_DEGREE=${degree} BH_REAL_BYTES=${bytes})
    list(APPEND parts emulated_gpu_${degree}_${bytes})
  endforeach()
endforeach()
foreach(part IN LISTS parts)
  target_sources(emulated_gpu INTERFACE $<TARGET_OBJECTS:${part}>)
endforeach()
target_link_libraries(emulated_gpu
  INTERFACE biharm_internals ${BOOST_CONTEXT_LIBRARY} stdc++ ${CMAKE_DL_LIBS})

# The emulator is linked first, so that it does not get checked copies of C++'s inline functions.
add_library(misuse_kernels OBJECT misuse.cu)
set_source_files_properties(misuse.cu PROPERTIES LANGUAGE CXX COMPILE_OPTIONS "${as_kernels}")
target_include_directories(misuse_kernels BEFORE PRIVATE include)
target_link_libraries(misuse_kernels PRIVATE biharm_settings)
add_executable(misuse $<TARGET_OBJECTS:emulator> $<TARGET_OBJECTS:misuse_kernels>)
target_link_libraries(misuse PRIVATE biharm_settings biharm_leak_check ${BOOST_CONTEXT_LIBRARY})

if(TARGET biharm_commands)
  add_executable(biharm-emulated)
  target_link_libraries(biharm-emulated PRIVATE biharm_commands emulated_gpu biharm_leak_check)
  set_target_properties(biharm-emulated PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
endif()
