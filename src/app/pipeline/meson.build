app_sources += files(
  'changes.c',
  'picture.c',
  'pipeline.c',
  'steps.c',
  'worker.c',
)
