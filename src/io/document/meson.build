io_sources += files(
  'document-array.c',
  'read-document.c',
  'write-document.c',
)

io_formats += ['document']
