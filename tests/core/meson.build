core_tests = {}
subdir('base')
subdir('engine')
subdir('fields')
subdir('geodesic')
subdir('geometry')
subdir('objects')
subdir('studies')
subdir('sign')
subdir('sources')

foreach name, sources : core_tests
  test('core-' + name,
    executable('test-' + name, sources, dependencies: [support_dep, io_dep, samples_dep]),
    env: test_env, suite: 'core', protocol: 'tap', timeout: 1800)
endforeach
