app_sources += files(
  'control.c',
  'controls-compute.c',
  'controls-display.c',
  'controls-input.c',
  'controls-options.c',
  'controls-route.c',
  'controls-smoothing.c',
  'form.c',
  'row.c',
  'screen-reader.c',
)
