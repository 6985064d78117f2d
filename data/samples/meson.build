# generate.py writes the shapes.
samples_resource = gnome.compile_resources('samples-resource', 'samples.gresource.xml',
  c_name: 'ts_samples',
  extra_args: ['--manual-register'])

samples_deps = [core_dep, io_dep, dependency('gio-2.0')]
samples_lib = static_library('tauscope-samples', '../../src/io/samples.c', samples_resource,
  dependencies: samples_deps)
samples_dep = declare_dependency(link_with: samples_lib, dependencies: samples_deps)

install_data(
  'bird.svg',
  'butterfly.svg',
  'cube.off',
  'cylinder.off',
  'gear.svg',
  'hand.svg',
  'horse.svg',
  'knot.off',
  'leaf.svg',
  'letters.svg',
  'random.csv',
  'sphere.off',
  'spiral.tauscope',
  'star.csv',
  'torus.off',
  'trefoil.csv',
  install_dir: get_option('datadir') / 'tauscope' / 'samples')
