python_tests += {'released-results': files('test_released.py')}

# Built here too, so that the linter knows how.
executable('program-d841f09', 'd841f09/program.c', link_with: tauscope_lib, dependencies: glib_dep)
