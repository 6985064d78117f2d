io_sources += files(
  'mesh-copy.c',
  'obj.c',
  'off.c',
  'ply.c',
  'stl.c',
  'write-mesh.c',
)
