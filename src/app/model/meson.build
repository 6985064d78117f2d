app_sources += files(
  'autosave.c',
  'command.c',
  'export.c',
  'navigator.c',
  'origin.c',
  'preferences.c',
  'readout.c',
  'session-files.c',
  'session.c',
  'watch.c',
)
