core_tests += {
  'accuracy': files('test-accuracy.c'),
  'digits': files('test-digits.c'),
  'outline': files('test-outline.c'),
  'planner': files('test-planner.c'),
}
python_tests += {'core-blur': files('test_blur.py')}
