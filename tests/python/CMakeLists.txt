# Tests of the Python package, as the build assembles it.

if(NOT TARGET biharm_python)
  return()
endif()

add_library(mock_driver SHARED mock_driver.c)
set_target_properties(mock_driver PROPERTIES
  OUTPUT_NAME cuda SOVERSION 1 C_VISIBILITY_PRESET default)

# The same package on the emulated GPU.
set(emulated ${CMAKE_CURRENT_BINARY_DIR}/emulated)
add_library(biharm_python_emulated MODULE emulated_memory.c)
target_include_directories(biharm_python_emulated PRIVATE ../emulator/include)
target_link_libraries(biharm_python_emulated
  PRIVATE biharm_python_layer biharm_commands emulated_gpu)
target_link_options(biharm_python_emulated PRIVATE LINKER:-Bsymbolic)
set_target_properties(biharm_python_emulated PROPERTIES
  OUTPUT_NAME biharm_native LIBRARY_OUTPUT_DIRECTORY ${emulated}/biharm)
file(MAKE_DIRECTORY ${emulated}/biharm)
get_directory_property(sources DIRECTORY ${PROJECT_SOURCE_DIR}/python/native DEFINITION sources)
foreach(source IN LISTS sources)
  get_filename_component(name ${source} NAME)
  file(CREATE_LINK ${source} ${emulated}/biharm/${name} SYMBOLIC COPY_ON_ERROR)
endforeach()

function(add_package_test topic folder)
  add_pytest(python.${topic} test_${topic}.py biharm_program ${ARGN} ENVIRONMENT
    PYTHONPATH=${folder}:$ENV{PYTHONPATH} BIHARM_MOCK_DRIVER=$<TARGET_FILE:mock_driver>)
endfunction()

foreach(topic data device_arrays errors process results same_as_program solver)
  add_package_test(${topic} ${PROJECT_BINARY_DIR}/python-package)
endforeach()
add_package_test(emulated_gpu ${emulated} LABEL emulated)
