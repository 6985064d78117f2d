core_sources += files(
  'curve-order.c',
  'point-tree.c',
  'points.c',
)
