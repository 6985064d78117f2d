core_sources += files(
  'crossings.c',
  'inside.c',
  'points.c',
  'seams.c',
  'winding.c',
)
