project('tauscope', 'c',
  version: '0.1.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=release'])

app_id = 'org.tauscope.Tauscope'
cc = meson.get_compiler('c')
wheel = get_option('python') == 'only'

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DGETTEXT_PACKAGE="tauscope"',
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_74',
  cc.get_supported_arguments(
    '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wformat=2', '-Wvla', '-Wundef',
    '-Wwrite-strings', '-Wpointer-arith', '-Wno-format-nonliteral', '-fno-math-errno'),
  language: 'c')

config = configuration_data()
config.set_quoted('TS_APP_ID', app_id)
config.set_quoted('TS_VERSION', meson.project_version())
config.set_quoted('TS_LOCALE_DIR', get_option('prefix') / get_option('localedir'))
config.set10('TS_HAVE_X86', host_machine.cpu_family() == 'x86_64')
configure_file(output: 'config.h', configuration: config)

includes = include_directories('.', 'src')
glib_dep = dependency('glib-2.0', version: '>= 2.74')
math_dep = cc.find_library('m')

subdir('src/core')
if get_option('python') != 'false'
  subdir('src/python')
else
  python_package = disabler()
endif
if wheel
  subdir_done()
endif

gnome = import('gnome')
i18n = import('i18n')
subdir('src/io')
subdir('src/render')
subdir('src/cli')
subdir('data')
subdir('src/app')
subdir('po')
if get_option('tests')
  subdir('tests')
endif

docdir = get_option('datadir') / 'doc/tauscope'
install_man('data/man/tauscope.1')
install_data('README.md', 'COPYING', 'CITATION.cff', install_dir: docdir)
install_subdir('docs', install_dir: docdir)
