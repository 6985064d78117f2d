core_deps = [glib_dep, math_dep, dependency('threads'), dependency('fftw3'), dependency('mpfr'),
  dependency('gmp')]

core_sources = files(
  'error.c',
)

core_lib = static_library('tauscope-core', core_sources,
  include_directories: includes,
  dependencies: core_deps,
  gnu_symbol_visibility: 'hidden',
  pic: true)

core_dep = declare_dependency(
  link_with: core_lib,
  include_directories: includes,
  dependencies: core_deps)
