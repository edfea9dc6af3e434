target_sources(biharm_commands PRIVATE
  shapes.c
  sine.c
  user_data.c)
