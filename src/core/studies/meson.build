core_sources += files(
  'doubts.c',
  'thin-parts.c',
)
