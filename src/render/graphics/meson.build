render_sources += files(
  'axes.c',
  'brush.c',
  'colour.c',
  'film.c',
  'page.c',
  'palette.c',
  'text.c',
  'ticks.c',
)
