render_tests += {
  'maps': files('test-maps.c'),
  'tau': files('test-tau.c'),
}
