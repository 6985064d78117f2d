core_sources += files(
  'blur.c',
  'cells.c',
  'outline.c',
  'pyramid.c',
  'site-search.c',
  'site-tree.c',
  'sites.c',
)
