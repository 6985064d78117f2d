#include "io/svg/svg-features.h"

#include "io/svg/svg-values.h"

/* Each list of names has spaces round every one. */
static const struct {
    const char *names;
    TsSvgFeature feature;
} elements[] = {
    {" text ", TS_SVG_TEXT},
    {" image ", TS_SVG_IMAGES},
    {" mask ", TS_SVG_MASKS},
    {" pattern ", TS_SVG_PATTERNS},
    {" textPath ", TS_SVG_TEXT_PATH},
    {" tref ", TS_SVG_TEXT_REFERENCES},
    {" font font-face ", TS_SVG_FONTS},
    {" animate animateTransform animateMotion set script ", TS_SVG_ANIMATION},
    {" meshgradient meshGradient hatch solidcolor solidColor ", TS_SVG_NEW_PAINTS},
};

static const struct {
    const char *names, *harmless; /* properties, and the values that change nothing */
    TsSvgFeature feature;
} properties[] = {
    {" stroke ", " none ", TS_SVG_STROKES},
    {" stroke-dasharray ", " none 0 ", TS_SVG_DASHES},
    {" transform-origin ", " 0 initial ", TS_SVG_TRANSFORM_ORIGIN},
    {" vector-effect ", " none ", TS_SVG_VECTOR_EFFECT},
    {" pathLength ", "", TS_SVG_PATH_LENGTH},
    {" textLength ", "", TS_SVG_GLYPH_PLACES},
    {" dominant-baseline alignment-baseline ", " auto alphabetic baseline ", TS_SVG_BASELINES},
    {" inline-size shape-inside word-spacing text-transform ",
     " 0 0px 0pt auto none normal inherit ", TS_SVG_TEXT_LAYOUT},
    {" offset-path mask-image ", " none ", TS_SVG_CSS_GEOMETRY},
    {" filter ", " none ", TS_SVG_FILTERS},
    {" animation animation-name ", " none ", TS_SVG_ANIMATION},
};

static const struct {
    guint features; /* all of which it takes */
    bool only_paint;
    const char *text;
} unpainted[] = {
    {TS_SVG_VARIABLES, false, N_("Some values given by var() may be wrong. Save it as plain SVG.")},
    {TS_SVG_TRANSFORM_ORIGIN, false,
     N_("Some uses of transform-origin were ignored, so parts may be out of place. Apply the "
        "transforms in a drawing program.")},
    {TS_SVG_VECTOR_EFFECT, true,
     N_("Some strokes with a vector-effect, such as non-scaling-stroke, were not drawn at their "
        "true size. Convert strokes to paths.")},
    {TS_SVG_PATH_LENGTH | TS_SVG_DASHES, true,
     N_("pathLength was ignored, so dashes have the wrong length. Convert strokes to paths.")},
    {TS_SVG_TEXT_PATH, false,
     N_("Text on a path (textPath) was not drawn. Convert the text to paths.")},
    {TS_SVG_FLOWED_TEXT, false,
     N_("Flowed text (flowRoot) was not drawn. Convert the text to paths.")},
    {TS_SVG_GLYPH_PLACES | TS_SVG_TEXT, true,
     N_("Letters were not placed one by one (textLength, rotate, or lists of x and y). Convert "
        "the text to paths.")},
    {TS_SVG_BASELINES | TS_SVG_TEXT, true,
     N_("Text may lie too high, because dominant-baseline and alignment-baseline were ignored. "
        "Convert the text to paths.")},
    {TS_SVG_FONTS | TS_SVG_TEXT, true,
     N_("Installed fonts were used in place of the file's own (font-face). Convert the text to "
        "paths.")},
    {TS_SVG_FOREIGN_OBJECT, false,
     N_("Embedded HTML (foreignObject) was not drawn. Export it as text or paths.")},
    {TS_SVG_LINKS, false,
     N_("Links to external images, drawings or style sheets were not followed. Embed them.")},
    {TS_SVG_FILTERS, true,
     N_("Filters, such as shadows and blurs, were left out. To include them, export a PNG.")},
    {TS_SVG_ANIMATION, false,
     N_("Animation and scripts were ignored: the drawing is as it is at rest.")},
    {TS_SVG_NEW_PAINTS, true,
     N_("Paint from a meshgradient, hatch or solidcolor was not drawn. Use a flat colour.")},
    {TS_SVG_CSS_GEOMETRY, false,
     N_("Geometry given in CSS (d, translate, rotate, scale, a 3D or relative transform, calc(), "
        "units such as rem and vw, offset-path, mask-image, or a shape as clip-path) was "
        "ignored. Save it as plain SVG.")},
    {TS_SVG_NEW_COLOURS, false,
     N_("Colours such as oklch(), color() and icc-color() were ignored, so parts may be missing. "
        "Use RGB colours.")},
    {TS_SVG_NEW_RULES, false,
     N_("Style rules with @media, @layer, @supports, :is() or nesting were ignored. Save it as "
        "plain SVG.")},
    {TS_SVG_IMAGE_TYPES, true,
     N_("An embedded WebP, AVIF, HEIF or JPEG XL image may not have been drawn. Embed it as PNG.")},
    {TS_SVG_SYMBOL_SIZES, false,
     N_("The width and height of a symbol were ignored. Give them on each use of it.")},
    {TS_SVG_TEXT_LAYOUT | TS_SVG_TEXT, true,
     N_("Text may be set wrongly, because inline-size, shape-inside, word-spacing and "
        "text-transform were ignored. Convert the text to paths.")},
    {TS_SVG_LINE_BREAKS, true,
     N_("Line breaks kept by white-space were ignored, so text runs on in one line. Convert the "
        "text to paths.")},
    {TS_SVG_NEW_JOINS, true,
     N_("Corners with the stroke-linejoin miter-clip or arcs were drawn as plain miters. Convert "
        "strokes to paths.")},
    {TS_SVG_NESTED_CLIPS, true,
     N_("A clip-path on or in a clipPath was ignored, so too much may be drawn. Apply the clips in "
        "a drawing program.")},
    {TS_SVG_TEXT_REFERENCES, false,
     N_("Text by reference (tref) may not have been drawn. Convert the text to paths.")},
};

static bool is_listed(const char *list, TsSpan name)
{
    size_t length = ts_span_length(name);
    for (const char *at = list; *at && at[1]; at = strchr(at + 1, ' '))
        if (strncmp(at + 1, name.start, length) == 0 && at[1 + length] == ' ')
            return true;
    return false;
}

static bool is_one_of(const xmlNode *element, const char *list)
{
    const char *name = (const char *)element->name;
    return is_listed(list, (TsSpan){name, name + strlen(name)});
}

static bool holds(TsSpan text, const char *part)
{
    return !ts_span_is_empty(text) && memmem(text.start, ts_span_length(text), part, strlen(part));
}

static bool holds_any(TsSpan text, const char *const *parts)
{
    while (*parts && !holds(text, *parts))
        parts++;
    return *parts;
}

#define HOLDS_ANY(text, ...) holds_any(text, (const char *const[]){__VA_ARGS__, NULL})

static bool links_out(const xmlNode *element, TsSpan target)
{
    return element &&
           is_one_of(element, " image use tref linearGradient radialGradient pattern include ") &&
           *target.start != '#' && strncmp(target.start, "data:", 5) != 0;
}

static bool places_glyphs(const xmlNode *element, TsSpan name, TsSpan value)
{
    double number = 0;
    if (!element || !is_listed(" x y dx dy rotate ", name) || !is_one_of(element, " text tspan "))
        return false;
    if (!ts_span_is(name, "rotate"))
        ts_svg_next_length(&value, 1, &number);
    while (ts_svg_next_length(&value, 1, &number))
        if (number != 0)
            return true;
    return false;
}

static bool is_css_geometry(const xmlNode *element, TsSpan name, TsSpan value)
{
    if (ts_span_is(name, "d"))
        return strncmp(value.start, "path(", 5) == 0;
    if (ts_span_is(name, "clip-path"))
        return holds(value, "(") && !holds(value, "url(") && !holds(value, "var(");
    /* Filters and text have attributes of these names. */
    if (is_listed(" translate rotate scale ", name))
        return !ts_span_is(value, "none") &&
               (!element || is_one_of(element, " g path rect circle ellipse polygon line use "));
    cairo_matrix_t matrix;
    if (ts_span_is(name, "transform"))
        return !holds(value, "var(") && !is_listed(" inherit initial unset ", value) &&
               !ts_svg_parse_transform(value, &matrix);
    /* The root's own size does not change the drawing. */
    return is_listed(" x y cx cy r rx ry width height stroke-width font-size ", name) &&
           !(element && element->parent->type != XML_ELEMENT_NODE) &&
           HOLDS_ANY(value, "calc(", "rem", "vw", "vh", "vmin", "vmax");
}

static void note_declaration(const xmlNode *element, const TsDeclaration *declaration, void *data)
{
    guint *features = data;
    TsSpan name = declaration->name, value = declaration->value;
    if (!element && holds(name, "{"))
        *features |= TS_SVG_NEW_RULES;
    if (ts_span_is_empty(value))
        return;
    for (size_t i = 0; i < G_N_ELEMENTS(properties); i++)
        if (is_listed(properties[i].names, name) && !is_listed(properties[i].harmless, value))
            *features |= properties[i].feature;
    if (holds(value, "var("))
        *features |= TS_SVG_VARIABLES;
    if (ts_span_is(name, "href") && links_out(element, value))
        *features |= TS_SVG_LINKS;
    if (ts_span_is(name, "stroke-linejoin") && is_listed(" miter-clip arcs ", value))
        *features |= TS_SVG_NEW_JOINS;
    if (places_glyphs(element, name, value))
        *features |= TS_SVG_GLYPH_PLACES;
    if (is_css_geometry(element, name, value))
        *features |= TS_SVG_CSS_GEOMETRY;
    if (is_listed(" fill stroke color stop-color ", name) &&
        (ts_span_is(value, "CanvasText") ||
         HOLDS_ANY(value, "lab(", "lch(", "hwb(", "color(", "color-mix(", "light-dark(", "cmyk(")))
        *features |= TS_SVG_NEW_COLOURS;
    if (ts_span_is(name, "href") &&
        HOLDS_ANY(((TsSpan){value.start, value.start + MIN(ts_span_length(value), 16)}),
                  "image/webp", "image/avif", "image/hei", "image/jxl"))
        *features |= TS_SVG_IMAGE_TYPES;
    /* This alone moves the origin to the corner of the element. */
    if (ts_span_is(name, "transform-box") && !ts_span_is(value, "view-box"))
        *features |= TS_SVG_TRANSFORM_ORIGIN;
    double width;
    if (ts_span_is(name, "stroke-width") && ts_svg_next_number(&value, &width) && width == 0)
        *features |= TS_SVG_ZERO_STROKES;
}

/* Rules for paper, or for a user's preferences, are not the drawing. */
static bool has_new_rules(const char *text)
{
    TsSpan sheet = {text, text + strlen(text)};
    for (const char *at = text; (at = strstr(at, "@media"));) {
        TsSpan query = {at, at + strcspn(at, "{")};
        if (!HOLDS_ANY(query, "prefers-", "print", "forced-colors"))
            return true;
        at = query.end;
    }
    return HOLDS_ANY(sheet, "@layer", "@supports", "@container", ":is(", ":where(", ":has(");
}

static guint features_of_text(const xmlNode *element, const char *text)
{
    if (ts_xml_is(element->name, "style"))
        return (strstr(text, "@import") ? TS_SVG_LINKS : 0) |
               (strstr(text, "@font-face") ? TS_SVG_FONTS : 0) |
               (has_new_rules(text) ? TS_SVG_NEW_RULES : 0);
    /* Inkscape leaves empty boxes of flowed text behind. */
    bool flowed = is_one_of(element, " flowRoot flowPara flowSpan flowDiv ");
    return flowed && text[strspn(text, " \t\r\n")] ? TS_SVG_FLOWED_TEXT : 0;
}

static bool clips_a_clip(TsCss *css, const xmlNode *element)
{
    return (ts_xml_is(element->name, "clipPath") ||
            (element->parent->name && ts_xml_is(element->parent->name, "clipPath"))) &&
           holds(ts_css_value(css, element, "clip-path"), "url(");
}

/* Whether a letter follows a line break that counts. Editors also give each line its own y, and
 * then nothing is lost. */
static bool loses_break(TsCss *css, const xmlNode *element, bool *broken)
{
    bool kept = is_listed(" pre pre-wrap pre-line break-spaces ",
                          ts_css_inherited(css, element, "white-space"));
    if (ts_xml_attribute(element, "y") || ts_xml_attribute(element, "dy"))
        *broken = false;
    for (const xmlNode *child = element->children; child; child = child->next) {
        if (child->type == XML_ELEMENT_NODE && is_one_of(child, " tspan a ") &&
            loses_break(css, child, broken))
            return true;
        if (child->type != XML_TEXT_NODE && child->type != XML_CDATA_SECTION_NODE)
            continue;
        for (const xmlChar *at = child->content; at && *at; at++) {
            if (*broken && !g_ascii_isspace(*at))
                return true;
            *broken |= kept && *at == '\n';
        }
    }
    return false;
}

guint ts_svg_find_features(xmlNode *root, TsCss *css)
{
    guint features = 0;
    bool sized_symbol = false, unsized_use = false;
    for (const xmlNode *node = root->prev; node; node = node->prev)
        if (node->type == XML_PI_NODE && ts_xml_is(node->name, "xml-stylesheet"))
            features |= TS_SVG_LINKS;
    /* Old Illustrator keeps its styles in entities, which are not looked into. */
    if (root->doc->intSubset && root->doc->intSubset->entities)
        features |= TS_SVG_STROKES;
    for (xmlNode *element = root; element; element = ts_xml_next(element)) {
        for (size_t i = 0; i < G_N_ELEMENTS(elements); i++)
            if (is_one_of(element, elements[i].names))
                features |= elements[i].feature;
        if (clips_a_clip(css, element))
            features |= TS_SVG_NESTED_CLIPS;
        if (ts_xml_is(element->name, "text") && loses_break(css, element, &(bool){false}))
            features |= TS_SVG_LINE_BREAKS;
        bool sized = ts_xml_attribute(element, "width");
        sized_symbol |= sized && ts_xml_is(element->name, "symbol");
        unsized_use |= !sized && ts_xml_is(element->name, "use");
        /* Illustrator's private data, which no viewer draws, require an extension. */
        if (ts_xml_is(element->name, "foreignObject") &&
            !ts_xml_attribute(element, "requiredExtensions"))
            features |= TS_SVG_FOREIGN_OBJECT;
        for (const xmlNode *child = element->children; child; child = child->next)
            if (child->type == XML_TEXT_NODE || child->type == XML_CDATA_SECTION_NODE)
                features |=
                    features_of_text(element, child->content ? (const char *)child->content : "");
    }
    ts_css_visit(css, note_declaration, &features);
    return features | (sized_symbol && unsized_use ? TS_SVG_SYMBOL_SIZES : 0);
}

void ts_svg_name_features(guint features, bool painted, GPtrArray *notices)
{
    for (size_t i = 0; i < G_N_ELEMENTS(unpainted); i++)
        if ((features & unpainted[i].features) == unpainted[i].features &&
            (painted || !unpainted[i].only_paint))
            ts_notices_add(notices, TS_NO_REMEDY, "%s", _(unpainted[i].text));
}
