io_sources += files(
  'vti.c',
)

io_formats += ['vti']
