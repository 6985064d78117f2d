render_tests += {
  'maps': files('test-maps.c'),
}
