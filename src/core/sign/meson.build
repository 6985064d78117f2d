core_sources += files(
  'crossings.c',
  'inside.c',
  'winding.c',
)
