app_sources += files(
  'canvas-input.c',
  'canvas.c',
  'export-dialog.c',
  'gallery.c',
  'menus.c',
  'texture.c',
  'window-actions.c',
  'window-files.c',
  'window-status.c',
  'window-transfer.c',
  'window.c',
)
