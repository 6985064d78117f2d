render_deps = [core_dep, io_dep, dependency('cairo'), dependency('pangocairo'),
  dependency('json-glib-1.0'), cc.find_library('gif')]

render_sources = files('animation.c', 'draw.c')
subdir('graphics')
subdir('figure')
subdir('map')
subdir('plot')
subdir('solid')
subdir('views')
configure_file(input: 'view-list.h.in', output: 'view-list.h', configuration: {
  'VALUES': ', '.join(view_values), 'ROWS': ', '.join(view_rows),
  'POINTERS': '&' + ', &'.join(view_rows)})

render_lib = static_library('tauscope-render', render_sources, dependencies: render_deps)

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
