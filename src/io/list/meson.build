io_sources += files(
  'list-columns.c',
  'list-order.c',
  'list-profile.c',
  'list-rows.c',
  'list-titles.c',
  'list-write.c',
  'list.c',
  'point-table.c',
  'table.c',
)

io_formats += ['list']
