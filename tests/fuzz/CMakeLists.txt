# Short, seeded runs of damaged input through the parsers. They find most under the sanitizers.
if(NOT TARGET biharm_program)
  return()
endif()

add_executable(fuzz_parsers main.c grids.c options.c targets.c
  "$<FILTER:$<TARGET_OBJECTS:biharm_commands>,EXCLUDE,/main[.]c[.]o>")
target_link_libraries(fuzz_parsers PRIVATE biharm_io biharm::biharm ${MUPARSER_LIBRARY})
add_dependencies(fuzz_parsers biharm_commands)

foreach(target arguments config formula table npy netcdf)
  add_test(NAME fuzz.${target} COMMAND fuzz_parsers ${target} 2000)
  set_tests_properties(fuzz.${target} PROPERTIES TIMEOUT 600)
endforeach()
