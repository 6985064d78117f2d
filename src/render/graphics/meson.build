render_sources += files(
  'axes.c',
  'brush.c',
  'colour.c',
  'page.c',
  'text.c',
  'ticks.c',
)
