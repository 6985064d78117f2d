baseline = executable('baseline', 'baseline.c', dependencies: io_dep)

# The peers are Debian's packages, which only the system's Python sees.
python = find_program('/usr/bin/python3', required: false, disabler: true)
foreach part : ['headline', 'peers', 'planner', 'digits', 'volumes', 'growth', 'window']
  benchmark(part, python,
    args: ['-B', files('bench.py'), meson.project_build_root(), part],
    depends: [tauscope_cli, baseline],
    verbose: true,
    timeout: 3600)
endforeach
