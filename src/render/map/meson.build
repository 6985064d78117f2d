render_sources += files(
  'map-colours.c',
  'map-distance.c',
  'map-field.c',
  'map-frame.c',
  'map-objects.c',
  'map-overlay.c',
  'map-probe.c',
  'map.c',
)
