# Keeps every target to IEEE arithmetic, whatever flags the user or the compiler's defaults bring.
# The checks of input need NaN and infinity, and the difference form needs its order of operations.
# src/base/ieee_guard.c stops a build in which this has failed.

# -Ofast does more than any later option takes back, and nvcc's option has no opposite.
string(TOUPPER "${CMAKE_BUILD_TYPE}" configuration)
foreach(flags C_FLAGS CXX_FLAGS CUDA_FLAGS)
  foreach(variable CMAKE_${flags} CMAKE_${flags}_${configuration})
    if(${variable} MATCHES "-Ofast|-use_fast_math")
      string(REPLACE "-Ofast" "-O3" ${variable} "${${variable}}")
      string(REGEX REPLACE "--?use_fast_math" "" ${variable} "${${variable}}")
    endif()
  endforeach()
endforeach()

if(CMAKE_C_COMPILER_ID STREQUAL "IntelLLVM")
  set(ieee_options -fp-model=precise -fno-fast-math -no-ftz)
elseif(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang")
  set(ieee_options -fno-fast-math)
else()
  return()
endif()
if(NOT CMAKE_C_COMPILER_ID STREQUAL "GNU")
  # Clang warns that these options override the user's, which is their purpose.
  list(APPEND ieee_options -Wno-unknown-warning-option -Wno-overriding-t-option -Wno-overriding-option)
endif()
set(fused_options ${ieee_options} -ffp-contract=fast)

# Products fuse with sums only in targets that set FUSES_PRODUCTS and take fused_options.
set(unfused "$<AND:$<COMPILE_LANGUAGE:C,CXX>,$<NOT:$<BOOL:$<TARGET_PROPERTY:FUSES_PRODUCTS>>>>")
add_compile_options("$<${unfused}:${ieee_options};-ffp-contract=off>")

# Linking with fast math adds start-up code that flushes subnormal numbers to zero, even in a program
# that only loads the library. Each of the three options that do so needs its own opposite.
add_link_options(${ieee_options} -fno-unsafe-math-optimizations -O3)
