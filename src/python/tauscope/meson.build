python_sources = ['__init__.py', '_arrays.py', '_calls.py', '_core.pyi', '_edt.py', '_fields.py',
  '_picture.py', '_shape.py', 'py.typed']

# The library is linked in, and its names are hidden so that an installed one cannot stand in.
python_package = [interpreter.extension_module('_core', '_core.c',
  dependencies: [core_dep, python_headers],
  link_args: cc.get_supported_link_arguments('-Wl,--exclude-libs,ALL'),
  subdir: 'tauscope',
  install: wheel)]

if wheel
  interpreter.install_sources(python_sources, subdir: 'tauscope')
else
  # So that the package imports from the build folder, for tests and benchmarks.
  foreach source : python_sources
    python_package += import('fs').copyfile(source)
  endforeach
endif
