io_sources += files(
  'members.c',
  'read-document.c',
  'stored-image.c',
  'write-document.c',
)

io_formats += ['document']
