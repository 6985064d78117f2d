foreach name : ['commands', 'paper']
  test('cli-' + name, python,
    args: ['-B', files('test_@0@.py'.format(name))],
    env: {'PYTHONPATH': support_dir, 'TAUSCOPE_CLI': tauscope_cli.full_path(), 'LC_ALL': 'C.UTF-8'},
    depends: tauscope_cli,
    suite: 'cli', protocol: 'tap', timeout: 900)
endforeach
