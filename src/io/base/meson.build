io_sources += files(
  'compress.c',
  'document.c',
  'format.c',
  'input.c',
  'output.c',
  'path.c',
  'reader.c',
  'signals.c',
  'text.c',
  'writer.c',
)
