baseline = executable('baseline', 'baseline.c', dependencies: io_dep)


foreach part : ['headline', 'peers', 'planner', 'digits', 'volumes', 'growth', 'solids', 'window']
  benchmark(part, python,
    args: ['-B', files('bench.py'), meson.project_build_root(), part],
    depends: [tauscope_cli, baseline, bench_window],
    verbose: true,
    timeout: 3600)
endforeach
