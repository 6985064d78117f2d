/* What must be known about an SVG before librsvg sees it. */
#pragma once

#include "io/base/reader.h"

typedef struct {
    bool has_text;
    bool has_filters;
    bool has_rasters; /* masks or patterns, which librsvg paints on images of its own */
    bool links_out;
} TsSvgContents;

/* Refuses XML that is malformed, is not SVG, or nests so deeply, references included, that painting
 * it could overflow the stack. Reports links to other files, which are never followed. */
bool ts_svg_check(TsReader *reader, TsSvgContents *contents, GError **error);
