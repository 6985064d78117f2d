io_tests += {
  'images': files('test-images.c'),
}

python_tests += {
  'io-foreground': files('test_foreground.py'),
  'io-gdal': files('test_gdal.py'),
  'io-labels': files('test_labels.py'),
  'io-maps': files('test_maps.py'),
  'io-pictures': files('test_pictures.py'),
  'io-tiff': files('test_tiff.py'),
}
