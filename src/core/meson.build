core_deps = [glib_dep, math_dep, dependency('threads'), dependency('fftw3'), dependency('mpfr'),
  dependency('gmp')]

core_sources = files(
  'boxes.c',
  'coarse-plan.c',
  'coarse.c',
  'contour-border.c',
  'contour-lines.c',
  'contour-surface.c',
  'convolve.c',
  'cpu.c',
  'crossings.c',
  'derived.c',
  'digits.c',
  'element.c',
  'error.c',
  'fft.c',
  'field.c',
  'fit.c',
  'grid.c',
  'inside.c',
  'limit.c',
  'lines.c',
  'medial-trace.c',
  'medial.c',
  'mesh-repair.c',
  'number.c',
  'option.c',
  'planner.c',
  'problem.c',
  'result.c',
  'sampling.c',
  'scene.c',
  'settings.c',
  'shape.c',
  'shells.c',
  'sources.c',
  'sweep.c',
  'task.c',
  'tauscope.c',
  'tiles-cost.c',
  'tiles.c',
  'transform.c',
  'tree.c',
  'winding.c',
)

# Only these files use instructions beyond the baseline; cpu.c picks one at run time.
tiers = {'scalar': []}
if host_machine.cpu_family() == 'x86_64'
  tiers += {
    'avx2': ['-mavx2', '-mfma', '-mpopcnt'],
    'avx512': ['-mavx512f', '-mavx512dq', '-mavx512vl', '-mfma', '-mpopcnt',
      '-mprefer-vector-width=512'],
  }
endif
tier_libs = []
foreach tier, flags : tiers
  tier_libs += static_library('tauscope-kernels-' + tier, 'kernels-@0@.c'.format(tier),
    c_args: flags + ['-ffp-contract=fast'],
    override_options: get_option('b_sanitize') == 'none' ? ['optimization=3'] : [],
    include_directories: includes,
    dependencies: glib_dep,
    gnu_symbol_visibility: 'hidden',
    pic: true)
endforeach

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
