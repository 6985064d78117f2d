test('installed', python,
  args: ['-B', files('test_installed.py'), meson.project_build_root(),
    get_option('prefix'), get_option('libdir')],
  env: {'PYTHONPATH': support_dir, 'LC_ALL': 'C.UTF-8'},
  depends: [tauscope, tauscope_cli, tauscope_lib],
  suite: 'install', protocol: 'tap', timeout: 900)
