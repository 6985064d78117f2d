datadir = get_option('datadir')
desktop_file = i18n.merge_file(input: app_id + '.desktop.in', output: app_id + '.desktop',
  type: 'desktop', po_dir: '../po', install: true, install_dir: datadir / 'applications')
metainfo_file = i18n.merge_file(input: app_id + '.metainfo.xml.in',
  output: app_id + '.metainfo.xml',
  po_dir: '../po', install: true, install_dir: datadir / 'metainfo')
i18n.merge_file(input: app_id + '.xml.in', output: app_id + '.xml',
  po_dir: '../po', install: true, install_dir: datadir / 'mime/packages')
schema_file = files(app_id + '.gschema.xml')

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

# The commands, options, fields, views and formats come from the program's own tables.
custom_target('tauscope-cli.1',
  input: 'man/tauscope-cli.1.in',
  output: 'tauscope-cli.1',
  command: [find_program('man/fill-in'), '@INPUT@', tauscope_cli],
  capture: true,
  install: true,
  install_dir: get_option('mandir') / 'man1')
