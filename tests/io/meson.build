io_test_deps = [io_dep, dependency('zlib')]
io_test_support = static_library('io-test-support', 'support.c', dependencies: io_test_deps)

foreach name : ['cases', 'document', 'images', 'lists', 'meshes', 'output', 'svg', 'write']
  test('io-' + name,
    executable('test-' + name, 'test-' + name + '.c',
      link_with: io_test_support,
      link_args: name == 'output' ? ['-Wl,--wrap=open64'] : [],
      dependencies: io_test_deps),
    env: test_env,
    protocol: 'tap',
    suite: 'io',
    timeout: 180)
endforeach
