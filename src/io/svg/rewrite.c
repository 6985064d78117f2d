#include "io/svg/rewrite.h"

#include <math.h>

#include "core/base/number.h"
#include "io/svg/clips.h"
#include "io/svg/svg-values.h"

#define DEEPEST_VARIABLE 8
#define MOST_SUBSTITUTED (1 << 22) /* bytes, since variables that use each other can explode */
#define HAIRLINE 1e-4              /* of the page */

typedef struct {
    TsCss *css;
    guint failed; /* TsSvgFeature */
    double page[2];

    GHashTable *variables; /* name to its first value */
    GHashTable *varying;   /* the names that have several */
    size_t substituted;
} Rewriter;

static TsSpan attribute_span(const xmlNode *element, const char *name)
{
    const char *text = ts_xml_attribute(element, name);
    text = text ? text : "";
    return (TsSpan){text, text + strlen(text)};
}

static bool read_length(const xmlNode *element, const char *name, double whole, double *length)
{
    TsSpan text = attribute_span(element, name);
    return ts_svg_next_length(&text, whole, length);
}

static bool read_view_size(const xmlNode *root, double size[2])
{
    TsSpan text = attribute_span(root, "viewBox");
    for (int i = 0; i < 4; i++)
        if (!ts_svg_next_number(&text, &size[i % 2]))
            return false;
    return size[0] > 0 && size[1] > 0;
}

double ts_svg_unit_pixels(const xmlNode *root)
{
    double view[2], side, scale = INFINITY;
    if (!read_view_size(root, view))
        return 1;
    for (int axis = 0; axis < 2; axis++)
        if (read_length(root, axis ? "height" : "width", 0, &side) && side > 0)
            scale = fmin(scale, side / view[axis]);
    return isfinite(scale) ? scale : 0;
}

static void note_variable(G_GNUC_UNUSED const xmlNode *element, const TsDeclaration *declaration,
                          void *data)
{
    Rewriter *rewriter = data;
    TsSpan value = declaration->value;
    if (strncmp(declaration->name.start, "--", 2) != 0)
        return;
    char *name = g_strndup(declaration->name.start, ts_span_length(declaration->name));
    const char *known = g_hash_table_lookup(rewriter->variables, name);
    if (!known)
        g_hash_table_insert(rewriter->variables, name,
                            g_strndup(value.start, ts_span_length(value)));
    else if (!ts_span_is(value, known))
        g_hash_table_add(rewriter->varying, name);
    else
        g_free(name);
}

/* A sheet's rule has no one element, so there a variable with several values is a guess. */
static TsSpan look_up(Rewriter *rewriter, const xmlNode *element, TsSpan spelled)
{
    g_autofree char *name = g_strndup(spelled.start, ts_span_length(spelled));
    const char *first = g_hash_table_lookup(rewriter->variables, name);
    if (!first)
        return (TsSpan){0};
    if (element && !ts_css_is_doubtful(rewriter->css, name))
        return ts_css_inherited(rewriter->css, element, name);
    if (g_hash_table_contains(rewriter->varying, name))
        rewriter->failed |= TS_SVG_VARIABLES;
    return (TsSpan){first, first + strlen(first)};
}

static void substitute(Rewriter *rewriter, const xmlNode *element, TsSpan text, int depth,
                       GString *out)
{
    rewriter->substituted += depth ? ts_span_length(text) + 16 : 0;
    if (depth > DEEPEST_VARIABLE || (depth && rewriter->substituted > MOST_SUBSTITUTED)) {
        rewriter->failed |= TS_SVG_VARIABLES;
        return;
    }
    for (const char *call; (call = memmem(text.start, ts_span_length(text), "var(", 4));) {
        const char *end = call + 4, *comma = NULL;
        for (int open = 1; end < text.end && (open += (*end == '(') - (*end == ')')); end++)
            comma = !comma && *end == ',' ? end : comma;
        g_string_append_len(out, text.start, call - text.start);
        TsSpan value =
            look_up(rewriter, element, ts_span_trim((TsSpan){call + 4, comma ? comma : end}));
        if (ts_span_is_empty(value) && comma)
            value = ts_span_trim((TsSpan){comma + 1, end});
        if (ts_span_is_empty(value)) {
            /* The web page that the drawing came from may have defined it. */
            rewriter->failed |= TS_SVG_VARIABLES;
            g_string_append(out, "inherit");
        } else {
            substitute(rewriter, element, value, depth + 1, out);
        }
        text.start = end + (end < text.end);
    }
    g_string_append_len(out, text.start, (gssize)ts_span_length(text));
}

static void substitute_in(Rewriter *rewriter, const xmlNode *element, xmlNode *node)
{
    for (; node; node = node->next) {
        const char *text = (const char *)node->content;
        if ((node->type != XML_TEXT_NODE && node->type != XML_CDATA_SECTION_NODE) || !text ||
            !strstr(text, "var("))
            continue;
        g_autoptr(GString) out = g_string_new(NULL);
        substitute(rewriter, element, (TsSpan){text, text + strlen(text)}, 0, out);
        xmlNodeSetContent(node, (const xmlChar *)out->str);
    }
}

static void rewrite_variables(Rewriter *rewriter, xmlNode *root)
{
    g_autoptr(GHashTable) variables =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_autoptr(GHashTable) varying = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(TsCss) css = ts_css_new(root);
    *rewriter = (Rewriter){.css = css, .variables = variables, .varying = varying};
    ts_css_visit(css, note_variable, rewriter);
    for (xmlNode *element = root; element; element = ts_xml_next(element)) {
        for (xmlAttr *attribute = element->properties; attribute; attribute = attribute->next)
            if (!attribute->ns && strncmp((const char *)attribute->name, "on", 2) != 0)
                substitute_in(rewriter, element, attribute->children);
        if (ts_xml_is(element->name, "style"))
            substitute_in(rewriter, NULL, element->children);
    }
}

static void add_style(xmlNode *element, const char *declarations)
{
    xmlAttr *style = xmlHasNsProp(element, (const xmlChar *)"style", NULL);
    if (style && style->type == XML_ATTRIBUTE_NODE && style->children) {
        xmlAddChild((xmlNode *)style, xmlNewDocText(element->doc, (const xmlChar *)";"));
        xmlAddChild((xmlNode *)style, xmlNewDocText(element->doc, (const xmlChar *)declarations));
    } else {
        xmlSetProp(element, (const xmlChar *)"style", (const xmlChar *)declarations);
    }
}

/* What percentages of an origin are measured in, as x, y, width and height. The bounds are known
 * only for the basic shapes. */
static bool find_reference_box(TsCss *css, const xmlNode *element, const double page[2],
                               double box[4])
{
    static const char *const names[][4] = {
        {"x", "y", "width", "height"}, {"cx", "cy", "r", "r"}, {"cx", "cy", "rx", "ry"}};
    TsSpan kind = ts_css_value(css, element, "transform-box");
    memcpy(box, (double[]){0, 0, page[0], page[1]}, 4 * sizeof *box);
    if (ts_span_is_empty(kind) || ts_span_is(kind, "view-box"))
        return true;
    int shape = ts_xml_is(element->name, "circle") ? 1 : 2 * ts_xml_is(element->name, "ellipse");
    if (!ts_span_is(kind, "fill-box") || (!shape && !ts_xml_is(element->name, "rect")))
        return false;
    for (int i = 0; i < 4; i++)
        if (!read_length(element, names[shape][i], page[i % 2], &box[i]) && i >= 2)
            return false;
    for (int axis = 0; shape && axis < 2; axis++) {
        box[axis] -= box[axis + 2];
        box[axis + 2] *= 2;
    }
    return true;
}

static bool parse_origin(TsSpan text, const double box[4], double origin[2])
{
    TsSpan words[2];
    words[0] = ts_span_next_word(&text);
    words[1] = ts_span_next_word(&text);
    bool swapped = ts_span_is(words[0], "top") || ts_span_is(words[0], "bottom") ||
                   ts_span_is(words[1], "left") || ts_span_is(words[1], "right");
    for (int axis = 0; axis < 2; axis++) {
        TsSpan word = words[axis ^ swapped];
        if (ts_span_is_empty(word) || ts_span_is(word, "center"))
            origin[axis] = box[axis + 2] / 2;
        else if (ts_span_is(word, axis ? "top" : "left"))
            origin[axis] = 0;
        else if (ts_span_is(word, axis ? "bottom" : "right"))
            origin[axis] = box[axis + 2];
        else if (!ts_svg_next_length(&word, box[axis + 2], &origin[axis]))
            return false;
        origin[axis] += box[axis];
    }
    return true;
}

/* Turning about o is a shift by −o, the transform, and a shift back. `matrix` is NULL if the
 * transform could not be read. */
static bool rewrite_origin(TsCss *css, xmlNode *element, const cairo_matrix_t *matrix,
                           const double page[2])
{
    static const char corner[] = "left top";
    TsSpan text = ts_css_value(css, element, "transform-origin");
    if (ts_span_is_empty(text) && ts_span_is_empty(ts_css_value(css, element, "transform-box")))
        return true;
    if (ts_span_is_empty(text))
        text = (TsSpan){corner, corner + strlen(corner)};
    double box[4], origin[2];
    if (!matrix || !find_reference_box(css, element, page, box) || !parse_origin(text, box, origin))
        return false;
    double x = matrix->x0 + origin[0] - matrix->xx * origin[0] - matrix->xy * origin[1];
    double y = matrix->y0 + origin[1] - matrix->yx * origin[0] - matrix->yy * origin[1];
    if (!isfinite(x + y))
        return false;
    g_autofree char *transform = g_strdup_printf(
        "matrix(%s,%s,%s,%s,%s,%s)", ts_number_text(matrix->xx).text,
        ts_number_text(matrix->yx).text, ts_number_text(matrix->xy).text,
        ts_number_text(matrix->yy).text, ts_number_text(x).text, ts_number_text(y).text);
    g_autofree char *style =
        g_strconcat("transform:", transform, " !important;transform-origin:0 0 !important", NULL);
    xmlSetProp(element, (const xmlChar *)"transform", (const xmlChar *)transform);
    add_style(element, style);
    return true;
}

/* The width is on the screen, so it is divided by the scale. `to_screen` is NULL if unknown. */
static bool rewrite_stroke(Rewriter *rewriter, xmlNode *element, const cairo_matrix_t *to_screen,
                           double unit_pixels)
{
    TsCss *css = rewriter->css;
    TsSpan effect = ts_css_value(css, element, "vector-effect");
    if (ts_span_is_empty(effect) || ts_span_is(effect, "none") || ts_xml_is(element->name, "g") ||
        ts_span_is(ts_css_inherited(css, element, "stroke"), "none"))
        return true;
    TsSpan given = ts_css_inherited(css, element, "stroke-width");
    TsSpan dashes = ts_css_inherited(css, element, "stroke-dasharray");
    double width = 1, most, least;
    if (!to_screen || !ts_span_is(effect, "non-scaling-stroke") ||
        (!ts_span_is_empty(given) && !ts_svg_next_length(&given, NAN, &width)))
        return false;
    bool hairline = ts_span_is(ts_css_inherited(css, element, "-inkscape-stroke"), "hairline");
    if (hairline)
        width = fmin(width, HAIRLINE * fmax(rewriter->page[0], rewriter->page[1]) * unit_pixels);
    ts_svg_stretch(to_screen, &most, &least);
    width /= sqrt(most * least);
    if (!isfinite(width))
        return false;
    g_autofree char *style = g_strconcat("stroke-width:", ts_number_text(width).text,
                                         " !important;vector-effect:none !important", NULL);
    bool solid = ts_span_is_empty(dashes) || ts_span_is(dashes, "none");
    add_style(element, style);
    return hairline || (most < 1.01 * least && solid);
}

/* Where an element is drawn. What is defined for use elsewhere has no one place. */
typedef struct {
    cairo_matrix_t to_screen;
    bool known;
    bool nested; /* in a viewport of its own */
    double unit_pixels;
} Place;

static void rewrite_children(Rewriter *rewriter, xmlNode *parent, Place outer)
{
    for (xmlNode *element = xmlFirstElementChild(parent); element;
         element = xmlNextElementSibling(element)) {
        Place place = outer;
        cairo_matrix_t own;
        TsSpan transform = ts_css_value(rewriter->css, element, "transform");
        bool read = ts_svg_parse_transform(transform, &own);
        cairo_matrix_multiply(&place.to_screen, &own, &outer.to_screen);
        place.known &= read;

        if (!ts_span_is_empty(transform) &&
            !rewrite_origin(rewriter->css, element, read ? &own : NULL,
                            place.nested ? (double[]){NAN, NAN} : rewriter->page))
            rewriter->failed |= TS_SVG_TRANSFORM_ORIGIN;
        if (!rewrite_stroke(rewriter, element, place.known ? &place.to_screen : NULL,
                            place.unit_pixels))
            rewriter->failed |= TS_SVG_VECTOR_EFFECT;

        place.nested |= ts_xml_is(element->name, "svg") || ts_xml_is(element->name, "symbol");
        place.known &= ts_xml_is(element->name, "g") || ts_xml_is(element->name, "a") ||
                       ts_xml_is(element->name, "switch");
        rewrite_children(rewriter, element, place);
    }
}

guint ts_svg_rewrite(xmlNode *root)
{
    const guint placed = TS_SVG_TRANSFORM_ORIGIN | TS_SVG_VECTOR_EFFECT;
    g_autoptr(TsCss) css = ts_css_new(root);
    guint features = ts_svg_find_features(root, css);
    Rewriter rewriter = {0};
    if (features & TS_SVG_VARIABLES) {
        rewrite_variables(&rewriter, root);
        ts_css_free(css);
        css = ts_css_new(root);
        features = (ts_svg_find_features(root, css) & ~TS_SVG_VARIABLES) | rewriter.failed;
    }
    if ((features & TS_SVG_NESTED_CLIPS) && ts_svg_unnest_clips(root, css))
        features &= ~TS_SVG_NESTED_CLIPS;
    if (!(features & placed))
        return features;

    rewriter = (Rewriter){.css = css};
    if (!read_view_size(root, rewriter.page))
        for (int axis = 0; axis < 2; axis++)
            if (!read_length(root, axis ? "height" : "width", NAN, &rewriter.page[axis]))
                rewriter.page[axis] = NAN;
    double pixels = ts_svg_unit_pixels(root);
    Place place = {.known = true, .unit_pixels = pixels > 0 ? pixels : 1};
    cairo_matrix_init_scale(&place.to_screen, place.unit_pixels, place.unit_pixels);
    rewrite_children(&rewriter, root, place);
    if (ts_css_is_doubtful(css, "transform-origin") || ts_css_is_doubtful(css, "transform"))
        rewriter.failed |= TS_SVG_TRANSFORM_ORIGIN;
    if (ts_css_is_doubtful(css, "vector-effect") || ts_css_is_doubtful(css, "stroke-width"))
        rewriter.failed |= TS_SVG_VECTOR_EFFECT;
    return features & (~placed | rewriter.failed);
}
