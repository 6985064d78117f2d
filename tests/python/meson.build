package_env = {
  'PYTHONPATH': ':'.join([support_dir, meson.project_build_root() / 'src/python']),
  'TAUSCOPE_CLI': tauscope_cli.full_path(),
  'LC_ALL': 'C.UTF-8',
}
if get_option('b_sanitize').contains('address')
  # Python itself is not instrumented, and keeps much to the end.
  runtimes = []
  foreach name : ['libasan.so', 'libstdc++.so.6']
    runtimes += run_command(cc.cmd_array(), '-print-file-name=' + name, check: true).stdout().strip()
  endforeach
  package_env += {
    'LD_PRELOAD': ':'.join(runtimes),
    'ASAN_OPTIONS': 'detect_leaks=0:allocator_may_return_null=1',
  }
endif

foreach name : ['edt', 'compute', 'labels', 'query', 'geodesics', 'manners']
  test('python-' + name, python,
    args: ['-B', files('test_@0@.py'.format(name))],
    env: package_env,
    depends: [tauscope_cli, python_package],
    suite: 'python', protocol: 'tap', timeout: 900)
endforeach
