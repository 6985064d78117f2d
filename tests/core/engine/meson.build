core_tests += {
  'accuracy': files('test-accuracy.c'),
  'digits': files('test-digits.c'),
}
