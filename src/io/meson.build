io_public_deps = [core_dep, dependency('json-glib-1.0')]
io_deps = io_public_deps + [
  dependency('libxml-2.0'),
  dependency('zlib'),
]

io_sources = files('points.c',
  'read.c', 'refused.c', 'speed.c', 'write.c')
io_formats = []
subdir('base')
subdir('document')
subdir('image')
subdir('volume')
subdir('svg')
subdir('list')
subdir('mesh')
subdir('objects')

descriptors = []
foreach name : io_formats
  descriptors += 'ts_@0@_format'.format(name)
endforeach
io_sources += configure_file(input: 'formats.c.in', output: 'formats.c',
  configuration: {'DESCRIPTORS': ', '.join(descriptors), 'POINTERS': '&' + ', &'.join(descriptors)})

io_lib = static_library('tauscope-io', io_sources, dependencies: io_deps)

io_dep = declare_dependency(link_with: io_lib, dependencies: io_public_deps)
