/* The editable curves over a map: their vertices, direction and selection. No GTK. */
#pragma once

#include "app/tools.h"
#include "render/render.h"

/* `pointer` is where the pen's next vertex would go, in the input's coordinates, or NULL. */
void ts_overlay_draw(cairo_t *cr, const TsPanel *panel, const TsTools *tools, const double *pointer,
                     bool dark);
