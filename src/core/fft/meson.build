core_sources += files(
  'convolve.c',
  'fft.c',
)
