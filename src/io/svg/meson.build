io_sources += files(
  'paint.c',
  'svg-check.c',
  'svg-write.c',
  'svg.c',
)

io_formats += ['svg']

io_deps += [
  dependency('cairo'),
  dependency('librsvg-2.0', version: '>= 2.52'),
]
