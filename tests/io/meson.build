io_test_deps = [io_dep, dependency('zlib')]
io_test_support = static_library('io-test-support', 'support.c', dependencies: io_test_deps)

io_tests = {'cases': files('test-cases.c'), 'write': files('test-write.c')}
subdir('base')
subdir('document')
subdir('image')
subdir('list')
subdir('mesh')
subdir('svg')
subdir('volume')

foreach name, sources : io_tests
  test('io-' + name,
    executable('test-' + name, sources,
      link_with: io_test_support,
      link_args: name == 'output' ? ['-Wl,--wrap=open64'] : [],
      dependencies: io_test_deps),
    env: test_env,
    protocol: 'tap',
    suite: 'io',
    timeout: 180)
endforeach
