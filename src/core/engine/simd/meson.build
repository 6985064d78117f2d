core_sources += files(
  'cpu.c',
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
