io_tests += {
  'images': files('test-images.c'),
}

python_tests += {
  'io-maps': files('test_maps.py'),
  'io-pictures': files('test_pictures.py'),
  'io-tiff': files('test_tiff.py'),
}
