core_sources += files(
  'derived.c',
  'field.c',
  'medial-branches.c',
  'medial.c',
  'result.c',
  'scene.c',
  'sweep.c',
)
