python_tests += {'core-solids': files('test_solids.py')}
