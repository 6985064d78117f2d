core_tests += {
  'sources': files('test-sources.c'),
}
