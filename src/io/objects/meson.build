io_sources += files(
  'centrelines.c',
  'measures.c',
  'route.c',
)

io_formats += ['centreline_svg', 'centreline_csv', 'centreline_obj', 'swc', 'measures_csv',
  'measures_json', 'route_csv', 'route_svg']
