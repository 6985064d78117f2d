core_sources += files('edt.c', 'window.c')
