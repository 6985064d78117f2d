# Built only on request, by tests/fuzz/run.
executable('fuzz', 'target.c',
  link_args: cc.get_id() == 'clang' ? ['-fsanitize=fuzzer'] : [],
  dependencies: [io_dep, dependency('libxml-2.0'), dependency('libzip')],
  build_by_default: false)
