io_sources += files(
  'compress.c',
  'document.c',
  'format.c',
  'input.c',
  'json.c',
  'link.c',
  'output.c',
  'path.c',
  'reader.c',
  'signals.c',
  'text.c',
  'writer.c',
)

io_deps += cc.find_library('bz2', has_headers: 'bzlib.h')
