/* The editable curves over a map: their vertices, direction and selection. No GTK. */
#pragma once

#include "app/edit/tools.h"
#include "app/pipeline/picture.h"

/* A transparent image of the panel's size. The maps of a picture are alike, so one serves all. */
cairo_surface_t *ts_overlay_paint(const TsPicture *picture, const TsPanel *panel,
                                  const TsTools *tools);

/* The pen's next segment, to a position in the input's coordinates. */
void ts_overlay_draw_next_segment(cairo_t *cr, const TsPicture *picture, const TsPanel *panel,
                                  const TsTools *tools, const double position[3]);
