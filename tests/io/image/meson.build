io_tests += {
  'images': files('test-images.c'),
}
