target_sources(biharm_commands PRIVATE
  boundary.c
  config.c
  expression.c
  expression_parsers.c
  formula_grammar.c
  formula_operators.c
  formula_spelling.c
  lists.c
  mesh.c
  option_types.c
  options.c
  settings.c
  suggest.c)
