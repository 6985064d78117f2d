core_sources += files(
  'blur.c',
  'outline.c',
  'pyramid.c',
  'site-search.c',
  'site-tree.c',
  'sites.c',
)
