core_tests += {
  'derived': files('test-derived.c'),
  'medial': files('test-medial.c'),
}
