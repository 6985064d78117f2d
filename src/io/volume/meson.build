io_sources += files(
  'vti.c',
)
