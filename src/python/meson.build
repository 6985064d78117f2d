# The system's Python is the one with Debian's NumPy. For a wheel, meson-python names its own.
interpreter = import('python').find_installation(wheel ? [] : '/usr/bin/python3', pure: false,
  required: wheel or get_option('python') == 'true')
python_headers = interpreter.found() ? interpreter.dependency(
  required: wheel or get_option('python') == 'true') : disabler()
if not python_headers.found()
  python_package = disabler()
  subdir_done()
endif

subdir('tauscope')
