core_tests += {
  'threads': files('test-threads.c'),
}
