core_sources += files('edt.c')
