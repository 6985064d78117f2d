render_sources += files(
  'map-arrows.c',
  'map-colours.c',
  'map-contours.c',
  'map-distance.c',
  'map-frame.c',
  'map-fronts.c',
  'map-objects.c',
  'map-overlay.c',
  'map-probe.c',
  'map.c',
)
