# The biharm program, a client of the public API, with its file formats from ../io.

# The tests link these with an emulated library too.
add_library(biharm_commands OBJECT main.c)
foreach(room options problem report commands)
  add_subdirectory(${room})
endforeach()
target_include_directories(biharm_commands SYSTEM PRIVATE ${MUPARSER_INCLUDE_DIR})
target_link_libraries(biharm_commands PUBLIC biharm_io ${MUPARSER_LIBRARY} Threads::Threads)

add_executable(biharm_program)
target_link_libraries(biharm_program PRIVATE biharm_commands biharm::biharm)
set_target_properties(biharm_program PROPERTIES
  OUTPUT_NAME biharm
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
