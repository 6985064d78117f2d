python_tests += {
  'core-object-cases': files('test_cases.py'),
  'core-object-properties': files('test_properties.py'),
}
