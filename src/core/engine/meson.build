subdir('problem')
subdir('simd')
subdir('tiles')
subdir('shells')

core_sources += files(
  'planner.c',
)
