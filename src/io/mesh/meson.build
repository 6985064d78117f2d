io_sources += files(
  'mesh-copy.c',
  'obj.c',
  'off.c',
  'ply.c',
  'stl.c',
)

io_formats += ['obj', 'stl', 'ply', 'off']

io_deps += [
  dependency('assimp'),
]
