core_sources += files(
  'cholesky.c',
  'descent.c',
  'equation.c',
  'fronts.c',
  'marching.c',
  'medium.c',
  'places.c',
  'queue.c',
  'relaxation.c',
  'stencil.c',
  'substitution.c',
  'walls.c',
)
