python_tests += {
  'cli-commands': files('test_commands.py'),
  'cli-paper': files('test_paper.py'),
}
