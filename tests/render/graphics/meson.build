render_tests += {
  'colour': files('test-colour.c'),
}
