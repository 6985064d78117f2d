io_tests += {
  'meshes': files('test-meshes.c'),
  'polygon': files('test-polygon.c'),
}
