app_sources += files(
  'changes.c',
  'document-scene.c',
  'picture.c',
  'pipeline-extras.c',
  'pipeline-figures.c',
  'pipeline.c',
  'states.c',
  'steps.c',
  'worker.c',
)
