io_sources += files(
  'centrelines.c',
  'measures.c',
)

io_formats += ['centreline_svg', 'centreline_csv', 'centreline_obj', 'swc', 'measures_csv',
  'measures_json']
