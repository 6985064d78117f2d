render_sources += files(
  'map-colours.c',
  'map-field.c',
  'map-overlay.c',
  'map.c',
)
