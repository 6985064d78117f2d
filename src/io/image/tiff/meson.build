io_sources += files(
  'axes.c',
  'file.c',
  'geo.c',
  'imagej.c',
  'ome.c',
  'pixels.c',
  'series.c',
  'shaped.c',
  'tiff.c',
  'units.c',
  'write.c',
)
