pictures_lib = static_library('test-pictures', 'pictures.c', dependencies: render_dep)

foreach name : ['colour', 'export', 'figure', 'maps', 'samples', 'solid', 'style']
  test('render-' + name,
    executable('test-' + name, 'test-' + name + '.c',
      link_with: pictures_lib,
      dependencies: [render_dep, samples_dep, dependency('librsvg-2.0')]),
    env: test_env,
    protocol: 'tap',
    suite: 'render',
    timeout: 300)
endforeach
