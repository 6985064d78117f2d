pictures_lib = static_library('test-pictures', 'pictures.c', dependencies: render_dep)

render_tests = {'export': files('test-export.c'), 'samples': files('test-samples.c')}
subdir('figure')
subdir('graphics')
subdir('map')
subdir('solid')

foreach name, sources : render_tests
  test('render-' + name,
    executable('test-' + name, sources,
      link_with: pictures_lib,
      dependencies: [render_dep, samples_dep, dependency('librsvg-2.0')]),
    env: test_env,
    protocol: 'tap',
    suite: 'render',
    timeout: 300)
endforeach
