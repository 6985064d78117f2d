core_tests += {
  'equation': files('test-equation.c'),
  'descent': files('test-descent.c'),
}
