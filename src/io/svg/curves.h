/* An SVG's paths as curves, which is how a cutter reads them. */
#pragma once

#include "io/svg/drawing.h"

/* Sets `curves` to all of them, on the page and off it, or leaves it NULL if the drawing is to be
 * read as paint. Says what is left out, and where the choice is in doubt. */
bool ts_svg_find_curves(TsSvgDrawing *drawing, TsLines **curves, GError **error);

/* The spacing of the default grid over a box. */
double ts_svg_default_cell(const RsvgRectangle *box);

/* An open curve within a part, such as a score line or a living hinge, is a cut. It would wind by a
 * fraction, and many together would turn the part inside out, so each is made a slit. */
TsLines *ts_svg_retrace_cuts(const TsLines *curves, TsTask *task, GError **error);
