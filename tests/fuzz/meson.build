# Built only on request, by tests/fuzz/run.
fuzz_link_args = cc.get_id() == 'clang' ? ['-fsanitize=fuzzer'] : []
fuzz_targets = []
foreach family : ['bmp', 'csv', 'gif', 'jpg', 'npy', 'obj', 'off', 'pgm', 'ply', 'png', 'stl', 'svg',
  'tauscope', 'tif', 'yaml']
  fuzz_targets += executable('fuzz-' + family, 'target.c',
    c_args: '-DFAMILY="@0@"'.format(family),
    link_args: fuzz_link_args,
    dependencies: io_dep,
    build_by_default: false)
endforeach
alias_target('fuzzers', fuzz_targets)
