io_sources += files(
  'list-columns.c',
  'list-order.c',
  'list-profile.c',
  'list-rows.c',
  'read-list.c',
  'table.c',
  'write-csv.c',
)
