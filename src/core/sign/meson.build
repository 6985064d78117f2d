core_sources += files(
  'crossings.c',
  'inside.c',
  'points.c',
  'winding.c',
)
