core_sources += files(
  'pixels.c',
  'sampling.c',
  'sources.c',
)
