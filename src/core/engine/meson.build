subdir('problem')
subdir('simd')
subdir('tiles')
subdir('shells')
subdir('outline')

core_sources += files(
  'planner.c',
)
