foreach name : ['accuracy']
  test('core-' + name,
    executable('test-' + name, 'test-@0@.c'.format(name), dependencies: support_dep),
    env: test_env, suite: 'core', protocol: 'tap', timeout: 900)
endforeach
