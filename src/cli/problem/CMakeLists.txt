target_sources(biharm_commands PRIVATE
  sine.c
  user_data.c)
