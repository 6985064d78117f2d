app_tests += {
  'window': files('test-window.c'),
  'files': files('test-files.c'),
  'drawing': files('test-drawing.c'),
  'exploring': files('test-exploring.c'),
  'notices': files('test-notices.c'),
  'objects': files('test-objects.c'),
  'routes': files('test-routes.c'),
  'random': files('test-random.c'),
}
