target_sources(biharm_commands PRIVATE
  ../options/expression_parsers.c
  shapes.c
  sine.c
  user_data.c)
