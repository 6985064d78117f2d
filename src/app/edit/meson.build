app_sources += files(
  'editor.c',
  'overlay.c',
  'tools.c',
  'vectorise.c',
)
