app_tests += {
  'arrange': files('test-arrange.c'),
  'editor': files('test-editor.c'),
  'lettering': files('test-lettering.c'),
}
