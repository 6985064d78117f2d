render_sources += files(
  'camera.c',
  'detail.c',
  'figure.c',
  'layout.c',
  'plane.c',
  'sampler.c',
  'solid.c',
  'studies.c',
  'style.c',
)
