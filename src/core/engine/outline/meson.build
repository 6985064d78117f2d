core_sources += files(
  'blur.c',
  'outline.c',
  'pyramid.c',
)
