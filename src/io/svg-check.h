/* What must be known about an SVG before librsvg sees it. */
#pragma once

#include "io/reader.h"

/* Refuses XML that is malformed, is not SVG, or nests so deeply, references included, that painting
 * it could overflow the stack. Reports links to other files, which are never followed. */
bool ts_svg_check(TsReader *reader, GError **error);
