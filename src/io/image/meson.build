io_sources += files(
  'background.c',
  'bmp.c',
  'colours.c',
  'foreground.c',
  'gif.c',
  'grey.c',
  'image.c',
  'jpeg.c',
  'labels.c',
  'lighting.c',
  'npy.c',
  'numbers.c',
  'patches.c',
  'png.c',
  'pnm.c',
  'raster.c',
  'ros-map.c',
  'shadow.c',
  'split.c',
  'survey.c',
  'texture.c',
  'webp.c',
)
subdir('tiff')

io_formats += ['npy', 'tiff', 'png', 'gif', 'jpeg', 'webp', 'bmp', 'pnm', 'ros_map']

io_deps += [
  dependency('gdk-pixbuf-2.0'),
  dependency('libjpeg'),
  dependency('libpng'),
  dependency('libtiff-4', version: '>= 4.5'),
  dependency('libwebp'),
  dependency('libwebpdemux'),
  dependency('yaml-0.1'),
  cc.find_library('gif'),
]
