test_env = environment({
  'G_TEST_SRCDIR': meson.current_source_dir(),
  'G_TEST_BUILDDIR': meson.current_build_dir(),
  'G_DEBUG': 'fatal-warnings,gc-friendly',
  'GSETTINGS_BACKEND': 'memory',
  'LC_ALL': 'C.UTF-8',
})

# NumPy and the peers are Debian's packages, which only the system's Python sees.
python = find_program('/usr/bin/python3', required: false, disabler: true)

python_tests = {}

subdir('support')
subdir('core')
subdir('io')
subdir('fuzz')
subdir('render')
subdir('cli')
subdir('python')
subdir('app')
subdir('released')
subdir('install')
subdir('bench')

# Each drives the command line.
foreach name, script : python_tests
  test(name, python,
    args: ['-B', script],
    env: {'PYTHONPATH': support_dir, 'TAUSCOPE_CLI': tauscope_cli.full_path(), 'LC_ALL': 'C.UTF-8'},
    depends: [tauscope_cli, tauscope_lib],
    suite: name.split('-')[0], protocol: 'tap', timeout: 900)
endforeach
