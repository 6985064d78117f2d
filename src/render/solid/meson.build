render_sources += files(
  'solid-raster.c',
  'solid-view.c',
)
