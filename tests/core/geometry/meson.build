core_tests += {
  'contours': files('test-contours.c'),
  'union': files('test-union.c'),
}
