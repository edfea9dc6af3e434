# Functions as loads, through the library.

add_executable(test_functions test_functions.c)
target_link_libraries(test_functions PRIVATE emulated_gpu biharm_leak_check cmocka)
add_mpi_test(formulas.functions 2 test_functions)
