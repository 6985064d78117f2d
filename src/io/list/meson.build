io_sources += files(
  'list-columns.c',
  'list-order.c',
  'list-profile.c',
  'list-rows.c',
  'list-write.c',
  'list.c',
  'table.c',
)

io_formats += ['list']
