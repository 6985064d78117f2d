io_tests += {
  'svg': files('test-svg.c'),
  'svg-cutting': files('test-svg-cutting.c'),
  'svg-features': files('test-svg-features.c'),
}

python_tests += {'io-drawings': files('test_drawings.py')}
