core_sources += files(
  'cloud.c',
  'contour-border.c',
  'contour-lines.c',
  'contour-surface.c',
  'element.c',
  'grid.c',
  'lines.c',
  'mesh-repair.c',
  'outline.c',
  'shape-grid.c',
  'shape.c',
  'tree.c',
)
