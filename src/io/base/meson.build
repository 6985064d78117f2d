io_sources += files(
  'compress.c',
  'document.c',
  'output.c',
  'path.c',
  'read-options.c',
  'reader.c',
  'signals.c',
  'text.c',
  'writer.c',
)
