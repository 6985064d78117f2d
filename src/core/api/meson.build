core_sources += files(
  'call.c',
  'compute.c',
  'distance-transform.c',
  'query.c',
  'shapes.c',
)
