# Sets cpu_objects in the parent scope.

add_library(biharm_cpu OBJECT
  backend.c instruction_sets.c packing.c peaks.c plates.c pool.c stencils.c threads.c vectors.c)
target_link_libraries(biharm_cpu PRIVATE biharm_settings OpenMP::OpenMP_C)
set(objects $<TARGET_OBJECTS:biharm_cpu>)

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(BIHARM_SIMD avx2 avx512 CACHE STRING "Instruction sets beside the portable one")
endif()
set(portable_bytes 16)
set(avx2_bytes 32)
set(avx2_flags -mavx2 -mfma -mtune=haswell)
set(avx512_bytes 64)
set(avx512_flags -mavx512f -mavx512dq -mavx512vl -mfma -mtune=skylake-avx512
  -mprefer-vector-width=512)

# The kernels are unrolled by hand, so further passes only lengthen the build.
if(NOT BIHARM_SANITIZE)
  set(tuning $<$<CONFIG:Release>:-O2> $<$<C_COMPILER_ID:GNU>:-fno-predictive-commoning -fno-tree-pre>)
else()
  # Checking the arrays that stand for registers would slow the tests a hundredfold.
  set(tuning $<$<C_COMPILER_ID:GNU>:--param=asan-stack=0 -fno-sanitize-address-use-after-scope>
    -fno-sanitize=null,pointer-overflow,object-size)
endif()

# Products may fuse with sums, but nothing may be reassociated: the difference form depends on the
# order of operations.
function(add_kernels name sources set)
  add_library(${name} OBJECT ${sources})
  target_link_libraries(${name} PRIVATE biharm_settings)
  target_compile_definitions(${name} PRIVATE BH_SET=${set} BH_LANE_BYTES=${${set}_bytes} ${ARGN})
  target_compile_options(${name} PRIVATE ${${set}_flags} ${fused_options} -fopenmp-simd ${tuning})
  set_target_properties(${name} PROPERTIES FUSES_PRODUCTS ON)
  set(objects ${objects} $<TARGET_OBJECTS:${name}> PARENT_SCOPE)
endfunction()

foreach(set portable ${BIHARM_SIMD})
  target_compile_definitions(biharm_cpu PRIVATE BH_WITH_${set})
  add_kernels(biharm_rows_${set} row_kernels.c ${set})
  add_kernels(biharm_peaks_${set} peak_kernels.c ${set})
  foreach(degree RANGE 2 7)
    foreach(bytes 4 8)
      add_kernels(biharm_kernels_${set}_${degree}_${bytes}
        "kernels.c;poisson_kernels.c;varying_kernels.c" ${set} BH_DEGREE=${degree} BH_REAL_BYTES=${bytes})
    endforeach()
  endforeach()
endforeach()

set(cpu_objects ${objects} PARENT_SCOPE)
