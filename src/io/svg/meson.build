io_sources += files(
  'aside.c',
  'clip-check.c',
  'clips.c',
  'css.c',
  'curves.c',
  'drawing.c',
  'join.c',
  'marks.c',
  'paint.c',
  'rewrite.c',
  'svg-check.c',
  'svg-features.c',
  'svg-values.c',
  'svg-write.c',
  'svg.c',
)

io_formats += ['svg']

io_deps += [
  dependency('cairo'),
  dependency('cairo-svg'),
  dependency('librsvg-2.0', version: '>= 2.52'),
]
