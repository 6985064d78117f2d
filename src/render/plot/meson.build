render_sources += files(
  'graphs.c',
  'plot.c',
)
