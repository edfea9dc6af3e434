target_sources(biharm_commands PRIVATE
  accuracy.c
  boundary.c
  config.c
  default_mesh.c
  equation.c
  expression.c
  expression_parsers.c
  formula_grammar.c
  formula_operators.c
  formula_spelling.c
  lines.c
  lists.c
  mesh.c
  option_types.c
  options.c
  settings.c
  suggest.c)
