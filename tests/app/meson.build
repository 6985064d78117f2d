app_test_args = [
  '-DTS_CASES_DIR="@0@"'.format(meson.project_source_root() / 'tests/cases'),
  '-DTS_WINDOW_PROGRAM="@0@"'.format(tauscope.full_path()),
  '-DTS_CLI_PROGRAM="@0@"'.format(tauscope_cli.full_path()),
]

driver_deps = [app_dep, dependency('gtk4-x11')]
driver_dep = declare_dependency(
  link_with: static_library('driver', 'driver.c', 'wait.c',
    c_args: app_test_args,
    dependencies: driver_deps),
  compile_args: app_test_args,
  dependencies: driver_deps)

app_tests = {}
subdir('edit')
subdir('pipeline')
subdir('widgets')

foreach name, sources : app_tests
  test(name, executable('test-' + name, sources, dependencies: driver_dep),
    depends: [tauscope, tauscope_cli],
    env: test_env,
    protocol: 'tap',
    suite: 'app',
    timeout: 900)
endforeach

bench_window = executable('bench-window', 'bench-window.c', dependencies: driver_dep)

executable('screenshots', 'screenshots.c', dependencies: driver_dep)

foreach check : [
  ['desktop-entry', 'desktop-file-validate', [desktop_file]],
  ['metainfo', 'appstreamcli', ['validate', '--no-net', metainfo_file]],
  ['schema', 'glib-compile-schemas', ['--strict', '--dry-run', meson.project_source_root() / 'data']],
]
  # Found when the test runs, since it may be installed after the build is configured.
  test(check[0], find_program('env'), args: [check[1]] + check[2], suite: 'app')
endforeach
