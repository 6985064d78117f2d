core_sources += files(
  'contour-border.c',
  'contour-lines.c',
  'contour-surface.c',
  'element.c',
  'grid.c',
  'lines.c',
  'mesh-repair.c',
  'shape.c',
  'tree.c',
)
