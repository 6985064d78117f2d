core_sources += files(
  'edt.c',
  'problem.c',
)
