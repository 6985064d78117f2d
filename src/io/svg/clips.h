/* Clips that are themselves clipped, as Illustrator writes them and librsvg ignores. */
#pragma once

#include "io/svg/css.h"

/* Puts each user of such a clip in groups that have the further ones. False if some remain. */
bool ts_svg_unnest_clips(xmlNode *root, TsCss *css);
