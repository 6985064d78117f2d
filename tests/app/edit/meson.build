app_tests += {
  'editor': files('test-editor.c'),
}
