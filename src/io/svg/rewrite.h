/* Says in terms that librsvg knows what an SVG says with var(), transform-origin and
 * non-scaling-stroke. */
#pragma once

#include "io/svg/svg-features.h"

/* Changes the tree. Returns its features, without those that are now drawn. */
guint ts_svg_rewrite(xmlNode *root);

/* The CSS pixels in one of the drawing's units, or 0 if the root gives no size. */
double ts_svg_unit_pixels(const xmlNode *root);
