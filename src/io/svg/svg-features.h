/* What an SVG uses, and which of those things librsvg does not draw. */
#pragma once

#include "core/base/notice.h"
#include "io/svg/css.h"

typedef enum {
    TS_SVG_STROKES = 1 << 0,
    TS_SVG_ZERO_STROKES = 1 << 1, /* a width of 0, which CAD programs write for the thinnest line */
    TS_SVG_DASHES = 1 << 2,
    TS_SVG_TEXT = 1 << 3,
    TS_SVG_IMAGES = 1 << 4,
    TS_SVG_MASKS = 1 << 5,
    TS_SVG_PATTERNS = 1 << 6,

    /* These three are drawn by rewriting, which clears each that it could draw everywhere. */
    TS_SVG_VARIABLES = 1 << 7,
    TS_SVG_TRANSFORM_ORIGIN = 1 << 8,
    TS_SVG_VECTOR_EFFECT = 1 << 9,

    TS_SVG_PATH_LENGTH = 1 << 10,
    TS_SVG_TEXT_PATH = 1 << 11,
    TS_SVG_FLOWED_TEXT = 1 << 12,
    TS_SVG_GLYPH_PLACES = 1 << 13,
    TS_SVG_BASELINES = 1 << 14,
    TS_SVG_FONTS = 1 << 15,
    TS_SVG_FOREIGN_OBJECT = 1 << 16,
    TS_SVG_LINKS = 1 << 17,
    TS_SVG_FILTERS = 1 << 18,
    TS_SVG_ANIMATION = 1 << 19,
    TS_SVG_NEW_PAINTS = 1 << 20,
    TS_SVG_CSS_GEOMETRY = 1 << 21,
    TS_SVG_NEW_COLOURS = 1 << 22,
    TS_SVG_NEW_RULES = 1 << 23,
    TS_SVG_IMAGE_TYPES = 1 << 24,
    TS_SVG_SYMBOL_SIZES = 1 << 25,
    TS_SVG_TEXT_REFERENCES = 1 << 26,
    TS_SVG_TEXT_LAYOUT = 1 << 27,
    TS_SVG_NEW_JOINS = 1 << 28,
    TS_SVG_NESTED_CLIPS = 1 << 29, /* cleared, too, by the rewriting that draws them all */
    TS_SVG_LINE_BREAKS = 1 << 30,
} TsSvgFeature;

/* A set of TsSvgFeature. */
guint ts_svg_find_features(xmlNode *root, TsCss *css);

/* Names each feature that is not drawn. Those that only change paint matter if it is `painted`. */
void ts_svg_name_features(guint features, bool painted, GPtrArray *notices);
