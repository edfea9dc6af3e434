# Looks for CUDA and NCCL, and sets with_cuda and with_nccl.

set(with_cuda OFF)
set(with_nccl OFF)

if(BIHARM_CUDA)
  include(CheckLanguage)
  check_language(CUDA)
endif()

if(BIHARM_CUDA AND CMAKE_CUDA_COMPILER)
  # Machine code for the A100, and PTX for later devices.
  if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES AND NOT DEFINED ENV{CUDAARCHS})
    set(CMAKE_CUDA_ARCHITECTURES 80 CACHE STRING "CUDA architectures")
  endif()
  enable_language(CUDA)
  find_package(CUDAToolkit 12)
  if(CUDAToolkit_FOUND)
    set(with_cuda ON)
  endif()
endif()
if(NOT with_cuda)
  stop_if_required(BIHARM_CUDA "CUDA 12 or later" "its nvcc in CMAKE_CUDA_COMPILER")
  stop_if_required(BIHARM_NCCL "CUDA 12 or later" "its nvcc in CMAKE_CUDA_COMPILER, with BIHARM_CUDA on")
endif()

if(with_cuda AND BIHARM_NCCL)
  set(nccl_homes ${NCCL_ROOT} ENV NCCL_ROOT ENV NCCL_HOME ENV NCCL_DIR)
  find_path(NCCL_INCLUDE_DIR nccl.h PATH_SUFFIXES include
    HINTS ${nccl_homes} ${CUDAToolkit_INCLUDE_DIRS} ENV CPATH)
  find_library(NCCL_LIBRARY nccl PATH_SUFFIXES lib lib64
    HINTS ${nccl_homes} ${CUDAToolkit_LIBRARY_DIR} ENV LIBRARY_PATH)
  if(NCCL_INCLUDE_DIR AND NCCL_LIBRARY)
    set(with_nccl ON)
  else()
    stop_if_required(BIHARM_NCCL "NCCL" "its prefix in NCCL_ROOT")
  endif()
endif()

message(STATUS "biharm: CUDA ${with_cuda}, NCCL ${with_nccl}")
