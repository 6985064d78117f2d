core_sources += files(
  'error.c',
  'limit.c',
  'notice.c',
  'number.c',
  'option.c',
  'settings.c',
  'task.c',
)
