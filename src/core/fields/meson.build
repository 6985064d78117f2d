core_sources += files(
  'derived.c',
  'field.c',
  'fixed.c',
  'medial-branches.c',
  'medial.c',
  'result.c',
  'scene.c',
  'smooth.c',
  'sweep.c',
  'table.c',
)
