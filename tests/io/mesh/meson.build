io_tests += {
  'meshes': files('test-meshes.c'),
}
