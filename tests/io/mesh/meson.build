io_tests += {
  'meshes': files('test-meshes.c'),
  'polygon': files('test-polygon.c'),
}

python_tests += {
  'io-faces': files('test_faces.py'),
  'io-scenes': files('test_scenes.py'),
}
