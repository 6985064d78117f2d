app_sources += files(
  'controls-compute.c',
  'controls-display.c',
  'controls-input.c',
  'form.c',
  'screen-reader.c',
  'sidebar.c',
)
