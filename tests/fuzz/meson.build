# Built only on request, by tests/fuzz/run.
executable('fuzz', 'target.c',
  link_args: cc.get_id() == 'clang' ? ['-fsanitize=fuzzer'] : [],
  dependencies: [io_dep, dependency('libzip')],
  build_by_default: false)
