render_tests += {
  'solid': files('test-solid.c'),
}
