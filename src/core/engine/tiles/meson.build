core_sources += files(
  'boxes.c',
  'interpolant.c',
  'tiles-cost.c',
  'tiles.c',
)
