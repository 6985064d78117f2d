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

# data/samples/generate.py writes the shapes.
samples_dir = '..' / '..' / 'data' / 'samples'
samples_resource = gnome.compile_resources('samples-resource',
  samples_dir / 'samples.gresource.xml',
  source_dir: samples_dir,
  c_name: 'ts_samples')

samples_deps = [core_dep, io_dep, dependency('gio-2.0')]
samples_lib = static_library('tauscope-samples', '../io/samples.c', samples_resource,
  dependencies: samples_deps)
samples_dep = declare_dependency(link_with: samples_lib, dependencies: samples_deps)

install_subdir(samples_dir,
  exclude_files: ['generate.py', 'samples.gresource.xml'],
  install_dir: get_option('datadir') / 'tauscope')
