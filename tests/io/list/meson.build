io_tests += {
  'lists': files('test-lists.c'),
}
