core_deps = [glib_dep, math_dep, dependency('threads'), dependency('fftw3'), dependency('mpfr'),
  dependency('gmp')]
# SuiteSparse has no .pc files before its version 7.
core_deps += [cc.find_library('amd', has_headers: 'suitesparse/amd.h'), cc.find_library('ldl')]

core_sources = []
subdir('base')
subdir('edt')
subdir('geometry')
subdir('fft')
subdir('sign')
subdir('sources')
subdir('engine')
subdir('objects')
subdir('geodesic')
subdir('fields')
subdir('query')
subdir('studies')
subdir('api')

core_lib = static_library('tauscope-core', core_sources,
  link_whole: tier_libs,
  include_directories: includes,
  dependencies: core_deps,
  gnu_symbol_visibility: 'hidden',
  pic: true)

core_dep = declare_dependency(
  link_with: core_lib,
  include_directories: includes,
  dependencies: core_deps)

if wheel
  subdir_done()
endif

# The installed library exports only what tauscope.h marks as public.
tauscope_lib = shared_library('tauscope',
  link_whole: core_lib,
  dependencies: core_deps,
  version: '0.1.0',
  soversion: '0',
  install: true)
install_headers('tauscope.h')
# Named by flags, so that users need no development files of the private dependencies.
import('pkgconfig').generate(
  libraries: ['-L${libdir}', '-ltauscope'],
  name: 'Tauscope',
  filebase: 'tauscope',
  description: 'Smooth distance fields, gradients and winding numbers by convolution',
  requires: 'glib-2.0')
