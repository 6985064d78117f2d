core_tests += {
  'union': files('test-union.c'),
}
