datadir = get_option('datadir')
desktop_file = files(app_id + '.desktop')
metainfo_file = files(app_id + '.metainfo.xml')
mime_file = files(app_id + '.mime.xml')
schema_file = files(app_id + '.gschema.xml')

install_data(desktop_file, install_dir: datadir / 'applications')
install_data(metainfo_file, install_dir: datadir / 'metainfo')
install_data(mime_file, install_dir: datadir / 'mime/packages', rename: app_id + '.xml')
install_data(schema_file, install_dir: datadir / 'glib-2.0/schemas')
install_data('icons' / app_id + '.svg', install_dir: datadir / 'icons/hicolor/scalable/apps')
install_data('icons' / app_id + '-symbolic.svg',
  install_dir: datadir / 'icons/hicolor/symbolic/apps')

# The window carries a copy, for when the schema is not installed.
compiled_schema = gnome.compile_schemas(depend_files: schema_file)

gnome.post_install(
  glib_compile_schemas: true,
  gtk_update_icon_cache: find_program('gtk4-update-icon-cache', required: false).found(),
  update_desktop_database: find_program('update-desktop-database', required: false).found(),
  update_mime_database: find_program('update-mime-database', required: false).found())
