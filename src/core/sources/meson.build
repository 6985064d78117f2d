core_sources += files(
  'sampling.c',
  'sources.c',
)
