/* What must be known about an SVG before librsvg sees it. */
#pragma once

#include "io/base/reader.h"
#include "io/svg/svg-features.h"

typedef struct {
    xmlDoc *document; /* rewritten for librsvg */
    guint features;   /* TsSvgFeature */
} TsSvgContents;

void ts_svg_contents_clear(TsSvgContents *contents);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TsSvgContents, ts_svg_contents_clear)

/* Refuses XML that is malformed, is not SVG, or nests so deeply, references included, that painting
 * it could overflow the stack. Fills zeroed `contents`, which the caller clears also on failure. */
bool ts_svg_check(TsReader *reader, TsSvgContents *contents, GError **error);
