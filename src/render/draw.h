/* A figure in the pixels that a file of it would have. */
#pragma once

#include "render/render.h"

/* As ts_figure_export() would write a PNG. `path` is only for messages. */
cairo_surface_t *ts_figure_draw_page(const TsFigure *figure, const TsStyle *style, const char *path,
                                     const TsPageSize *size, TsTask *task, GError **error);
