foreach name, extra : {
  'accuracy': [],
  'derived': [samples_dep],
  'digits': [],
  'medial': [io_dep],
  'sign': [io_dep],
  'sources': [],
  'threads': [],
}
  test('core-' + name,
    executable('test-' + name, 'test-@0@.c'.format(name), dependencies: [support_dep] + extra),
    env: test_env, suite: 'core', protocol: 'tap', timeout: 1800)
endforeach
