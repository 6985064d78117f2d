io_sources += files(
  'compress.c',
  'document.c',
  'input.c',
  'output.c',
  'path.c',
  'reader.c',
  'signals.c',
  'text.c',
  'writer.c',
)
