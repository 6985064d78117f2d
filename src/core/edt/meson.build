core_sources += files('edt.c', 'nearby.c')
