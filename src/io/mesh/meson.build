io_sources += files(
  '3mf-model.c',
  '3mf.c',
  'assemble.c',
  'faces.c',
  'gltf-data.c',
  'gltf-primitive.c',
  'gltf.c',
  'obj.c',
  'off.c',
  'package.c',
  'ply.c',
  'polygon.c',
  'soup.c',
  'stl.c',
  'weld.c',
  'wires.c',
)

io_formats += ['obj', 'stl', 'ply', 'off', 'gltf', '3mf']

io_deps += [
  dependency('libzip'),
]
