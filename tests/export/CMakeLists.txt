add_executable(test_sampling test_sampling.c)
target_link_libraries(test_sampling PRIVATE emulated_gpu biharm_leak_check cmocka)
add_mpi_test(export.sampling 4 test_sampling)
