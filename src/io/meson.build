io_public_deps = [core_dep, dependency('json-glib-1.0')]
io_deps = io_public_deps + [
  dependency('assimp'),
  dependency('cairo'),
  dependency('gdk-pixbuf-2.0'),
  dependency('libjpeg'),
  dependency('libpng'),
  dependency('librsvg-2.0', version: '>= 2.52'),
  dependency('libtiff-4', version: '>= 4.5'),
  dependency('libxml-2.0'),
  dependency('yaml-0.1'),
  dependency('zlib'),
  cc.find_library('gif'),
]

io_sources = files('read.c', 'sniff.c', 'write.c')
subdir('base')
subdir('document')
subdir('image')
subdir('volume')
subdir('svg')
subdir('list')
subdir('mesh')

io_lib = static_library('tauscope-io', io_sources, dependencies: io_deps)

io_dep = declare_dependency(link_with: io_lib, dependencies: io_public_deps)
