target_sources(biharm_commands PRIVATE
  plate.c
  shapes.c
  sine.c
  user_data.c)
