render_tests += {
  'figure': files('test-figure.c'),
  'style': files('test-style.c'),
}
