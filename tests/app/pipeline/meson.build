app_tests += {
  'pipeline': files('test-pipeline.c'),
}
