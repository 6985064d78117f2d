core_sources += files(
  'error.c',
  'items.c',
  'limit.c',
  'notice.c',
  'number.c',
  'option.c',
  'settings.c',
  'task.c',
)
