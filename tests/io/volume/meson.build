python_tests += {
  'io-volumes': files('test_volumes.py'),
  'io-itk': files('test_itk.py'),
}
