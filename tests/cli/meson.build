python_tests += {
  'cli-commands': files('test_commands.py'),
  'cli-measure': files('test_measure.py'),
  'cli-options': files('test_options.py'),
  'cli-paper': files('test_paper.py'),
  'cli-render': files('test_render.py'),
  'cli-query': files('test_query.py'),
}
