# The one list of views, in the order of the menus. Each is NAME.c, which ends in ts_NAME_view.
views = [
  'overview',
  'contours',
  'winding',
  'quiver',
  'gradient-magnitude',
  'curvature',
  'medial',
  'compare',
  'histograms',
  'isosurface',
  'error-plot',
  'profile',
  'image',
  'objects',
  'thickness',
  'centrelines',
  'geodesic',
]

render_sources += files('views.c')
view_values = []
view_rows = []
foreach name : views
  render_sources += files(name + '.c')
  view_values += 'TS_VIEW_' + name.underscorify().to_upper()
  view_rows += 'ts_@0@_view'.format(name.underscorify())
endforeach
