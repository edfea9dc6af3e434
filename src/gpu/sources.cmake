# The CUDA back end's files, for the library and for the tests' emulator.
set(gpu_host_sources
  comm/gpu_hardware.c comm/gpu_transports.c
  gpu/backend.c gpu/copies.c gpu/graphs.c gpu/open.c gpu/stencils.c gpu/stopwatch.c gpu/streams.c)
set(nccl_sources comm/nccl_link.c comm/nccl_transport.c)
set(gpu_common_kernels gpu/packing.cu gpu/peaks.cu gpu/plates.cu gpu/products.cu gpu/vectors.cu)
set(gpu_degree_kernels gpu/kernels.cu gpu/poisson_kernels.cu)
foreach(list gpu_host_sources nccl_sources gpu_common_kernels gpu_degree_kernels)
  list(TRANSFORM ${list} PREPEND ${PROJECT_SOURCE_DIR}/src/)
endforeach()
