baseline = executable('baseline', 'baseline.c', dependencies: io_dep)
engine_times = executable('engine-times', 'engine-times.c', dependencies: [support_dep, io_dep])

foreach part : ['calls', 'costs', 'digits', 'geodesics', 'growth', 'headline', 'large', 'objects',
  'peers', 'planner', 'query', 'render', 'solids', 'volumes', 'window']
  benchmark(part, python,
    args: ['-B', files('bench.py'), meson.project_build_root(), part],
    depends: [tauscope_cli, baseline, engine_times, python_package, bench_window],
    verbose: true,
    timeout: 3600)
endforeach
