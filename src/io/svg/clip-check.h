/* librsvg joins the shapes of a clipPath into one path, so they can cancel where they overlap. */
#pragma once

#include "io/svg/drawing.h"

/* Adds a notice if that changes what is painted in `box`. */
bool ts_svg_check_clips(TsSvgDrawing *drawing, const RsvgRectangle *box, GError **error);
