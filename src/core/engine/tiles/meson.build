core_sources += files(
  'boxes.c',
  'exact.c',
  'interpolant.c',
  'tiles-cost.c',
  'tiles.c',
)
