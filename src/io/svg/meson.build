io_sources += files(
  'paint.c',
  'read-svg.c',
  'svg-check.c',
  'write-svg.c',
)
