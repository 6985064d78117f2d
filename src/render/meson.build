render_deps = [core_dep, io_dep, dependency('cairo'), dependency('pangocairo'),
  dependency('json-glib-1.0')]

render_lib = static_library('tauscope-render',
  files(
    'axes.c',
    'camera.c',
    'canvas.c',
    'colour.c',
    'detail.c',
    'draw.c',
    'figure.c',
    'graphs.c',
    'layout.c',
    'map-colours.c',
    'map-field.c',
    'map-overlay.c',
    'map.c',
    'page.c',
    'plot.c',
    'sampler.c',
    'solid-raster.c',
    'solid-view.c',
    'solid.c',
    'stage.c',
    'studies.c',
    'style.c',
    'text.c',
    'ticks.c',
  ),
  dependencies: render_deps)

render_dep = declare_dependency(link_with: render_lib, dependencies: render_deps)

subdir('../../data/samples')
