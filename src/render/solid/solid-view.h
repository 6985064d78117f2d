/* The isosurface view: the solid and the slice in a box with labelled axes. */
#pragma once

#include "render/figure/layout.h"

void ts_solid_view_draw(const TsFigure *figure, const TsStyle *style, const TsPanel *panel,
                        const TsTrim *trim, cairo_t *cr, TsTask *task);
