gtk_dep = declare_dependency(
  dependencies: [dependency('gtk4', version: '>= 4.8'),
    dependency('libadwaita-1', version: '>= 1.2')],
  compile_args: [
    '-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8', '-DGDK_VERSION_MAX_ALLOWED=GDK_VERSION_4_8',
    '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2', '-DADW_VERSION_MAX_ALLOWED=ADW_VERSION_1_2'])

app_resources = gnome.compile_resources('tauscope-resources',
  '../../resources/tauscope.gresource.xml',
  source_dir: ['../../resources', '../../ui', '../../data'],
  dependencies: compiled_schema,
  c_name: 'tauscope',
  extra_args: '--manual-register')

app_sources = files('application.c')
subdir('pipeline')
subdir('edit')
subdir('model')
subdir('controls')
subdir('widgets')

app_deps = [render_dep, samples_dep, io_dep, core_dep, gtk_dep]

app_lib = static_library('tauscope-app', app_sources, app_resources,
  dependencies: app_deps)

app_dep = declare_dependency(link_with: app_lib, dependencies: app_deps)

tauscope = executable('tauscope', 'main.c', dependencies: app_dep, install: true)
