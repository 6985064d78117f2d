app_sources += files(
  'arrange.c',
  'clip.c',
  'editor.c',
  'edits.c',
  'hit.c',
  'lettering.c',
  'overlay.c',
  'tool-draw.c',
  'tool-select.c',
  'tool-text.c',
  'tools.c',
  'vectorise.c',
)
