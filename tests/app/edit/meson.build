app_tests += {
  'arrange': files('test-arrange.c'),
  'editor': files('test-editor.c'),
  'ends': files('test-ends.c'),
  'lettering': files('test-lettering.c'),
}
