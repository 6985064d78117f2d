core_tests += {
  'sign': files('test-sign.c'),
}
