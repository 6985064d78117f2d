support_dep = declare_dependency(
  link_with: static_library('test-support', 'oracle.c', 'shapes.c', dependencies: core_dep),
  include_directories: include_directories('.'),
  dependencies: core_dep)

support_dir = meson.current_source_dir()
