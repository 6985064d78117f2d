render_tests += {
  'geodesic': files('test-geodesic.c'),
  'maps': files('test-maps.c'),
  'tau': files('test-tau.c'),
}
