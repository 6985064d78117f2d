core_deps = [glib_dep, math_dep, dependency('threads'), dependency('fftw3'), dependency('mpfr'),
  dependency('gmp')]

core_sources = files(
  'contour-lines.c',
  'contour-surface.c',
  'element.c',
  'error.c',
  'field.c',
  'grid.c',
  'limit.c',
  'lines.c',
  'mesh-repair.c',
  'number.c',
  'settings.c',
  'shape.c',
  'task.c',
  'tree.c',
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
