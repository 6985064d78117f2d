render_sources += files(
  'plot.c',
)
