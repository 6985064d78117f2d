io_tests += {
  'lists': files('test-lists.c'),
  'point-table': files('test-point-table.c'),
}
