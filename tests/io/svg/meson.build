io_tests += {
  'svg': files('test-svg.c'),
}
