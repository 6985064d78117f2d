io_sources += files(
  'header.c',
  'metaimage.c',
  'nifti-header.c',
  'nifti.c',
  'nrrd.c',
  'placement.c',
  'storage.c',
  'volume.c',
  'vti.c',
)

io_formats += ['vti', 'nifti', 'nrrd', 'metaimage']
