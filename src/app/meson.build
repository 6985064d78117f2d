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

# These know nothing of GTK.
app_model_sources = files(
  'command.c',
  'draft.c',
  'editor.c',
  'export.c',
  'format.c',
  'navigator.c',
  'origin.c',
  'overlay.c',
  'picture.c',
  'pipeline.c',
  'preferences.c',
  'recipe.c',
  'session-files.c',
  'session.c',
  'stage.c',
  'tools.c',
  'trace.c',
  'watch.c',
  'worker.c',
)

app_widget_sources = files(
  'access.c',
  'application.c',
  'canvas-input.c',
  'canvas.c',
  'controls-compute.c',
  'controls-display.c',
  'controls-input.c',
  'export-dialog.c',
  'form.c',
  'gallery.c',
  'menus.c',
  'sidebar.c',
  'texture.c',
  'window-actions.c',
  'window-files.c',
  'window-status.c',
  'window-transfer.c',
  'window.c',
)

app_deps = [render_dep, samples_dep, io_dep, core_dep, gtk_dep]

app_lib = static_library('tauscope-app', app_model_sources, app_widget_sources, app_resources,
  dependencies: app_deps)

app_dep = declare_dependency(link_with: app_lib, dependencies: app_deps)

tauscope = executable('tauscope', 'main.c', dependencies: app_dep, install: true)
