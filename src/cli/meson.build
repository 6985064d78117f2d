tauscope_cli = executable('tauscope-cli',
  'compute.c',
  'console.c',
  'info.c',
  'job.c',
  'main.c',
  'paper-random.c',
  'paper-shapes.c',
  'paper.c',
  'render.c',
  'report.c',
  'request.c',
  dependencies: [io_dep, render_dep, samples_dep],
  install: true)

install_data('tauscope-cli.bash',
  rename: 'tauscope-cli',
  install_mode: 'rw-r--r--',
  install_dir: get_option('datadir') / 'bash-completion/completions')
