core_sources += files(
  'coarse-plan.c',
  'coarse.c',
  'digits.c',
  'shells.c',
)
