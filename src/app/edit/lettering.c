#include "app/edit/lettering.h"

#include <math.h>
#include <pango/pangocairo.h>

#include "app/edit/vectorise.h"
#include "core/geometry/outline.h"

#define EM 1000.0 /* in cairo's units, of which it keeps 1/256 */

/* In ems. */
#define CHORD 0.004
#define TOLERANCE 0.001

/* Chords of one length tell a curve from a straight side, which is left whole. */
static void add_cubic(TsLines *lines, const TsPoint p[4])
{
    double length = 0;

    for (int i = 0; i < 3; i++)
        length += hypot(p[i + 1].x - p[i].x, p[i + 1].y - p[i].y);
    int chords = (int)CLAMP(ceil(length / CHORD), 1, 2000);
    for (int i = 1; i <= chords; i++) {
        double t = (double)i / chords, s = 1 - t;
        double a = s * s * s, b = 3 * s * s * t, c = 3 * s * t * t, d = t * t * t;
        ts_lines_add(lines, a * p[0].x + b * p[1].x + c * p[2].x + d * p[3].x,
                     a * p[0].y + b * p[1].y + c * p[2].y + d * p[3].y);
    }
}

static void end_contour(TsLines *lines, guint start)
{
    const TsPoint *points = (const TsPoint *)(void *)lines->points->data;
    guint end = lines->points->len;

    if (end > start + 1 && points[start].x == points[end - 1].x &&
        points[start].y == points[end - 1].y)
        end--;
    g_array_set_size(lines->points, end < start + 3 ? start : end);
    ts_lines_end(lines, true);
}

static void add_contours(TsLines *lines, const cairo_path_t *path)
{
    TsPoint p[4] = {0};
    guint start = lines->points->len;

    for (int i = 0; i < path->num_data; i += path->data[i].header.length) {
        const cairo_path_data_t *data = &path->data[i];
        int count = data->header.length - 1;
        for (int k = 1; k <= count; k++)
            p[k] = (TsPoint){data[k].point.x / EM, data[k].point.y / EM};
        if (data->header.type == CAIRO_PATH_MOVE_TO) {
            end_contour(lines, start);
            start = lines->points->len;
        }
        if (count == 3)
            add_cubic(lines, p);
        else if (count == 1 &&
                 (lines->points->len == start || p[1].x != p[0].x || p[1].y != p[0].y))
            ts_lines_add(lines, p[1].x, p[1].y);
        p[0] = p[count];
    }
    end_contour(lines, start);
}

/* TrueType and PostScript fonts run opposite ways round the ink, and one text may use both. */
static void turn_positive(TsLines *lines, guint first_line)
{
    double area = 0;

    for (guint l = first_line; l < lines->lines->len; l++) {
        const TsLine *line = ts_lines_get(lines, l);
        const TsPoint *p = ts_lines_points(lines, line);
        for (guint i = 0, before = line->count - 1; i < line->count; before = i++)
            area += p[before].x * p[i].y - p[i].x * p[before].y;
    }
    for (guint l = first_line; area < 0 && l < lines->lines->len; l++) {
        const TsLine *line = ts_lines_get(lines, l);
        TsPoint *p = &g_array_index(lines->points, TsPoint, line->start);
        for (guint i = 0, other = line->count - 1; i < other; i++, other--) {
            TsPoint swapped = p[i];
            p[i] = p[other];
            p[other] = swapped;
        }
    }
}

/* Returns false if the glyph has ink but no outline: it is missing, or is a picture. */
static bool add_glyph(TsLines *lines, cairo_t *cr, PangoFont *font, PangoGlyphInfo *glyph, double x)
{
    guint first_line = lines->lines->len;
    PangoRectangle ink;

    if (glyph->glyph & PANGO_GLYPH_UNKNOWN_FLAG)
        return false;
    cairo_new_path(cr);
    /* cairo leaves out a glyph that is ten ems from the surface, so it is moved afterwards. */
    cairo_move_to(cr, 0, 0);
    pango_cairo_glyph_string_path(cr, font, &(PangoGlyphString){.num_glyphs = 1, .glyphs = glyph});
    cairo_translate(cr, -x, 0);
    cairo_path_t *path = cairo_copy_path(cr);
    add_contours(lines, path);
    cairo_path_destroy(path);
    turn_positive(lines, first_line);
    pango_font_get_glyph_extents(font, glyph->glyph, &ink, NULL);
    return lines->lines->len > first_line || ink.width == 0 || ink.height == 0;
}

static PangoLayout *lay_out(const char *text, const char *font)
{
    PangoContext *context = pango_font_map_create_context(pango_cairo_font_map_get_default());
    g_autoptr(PangoFontDescription) description = pango_font_description_from_string(font);
    cairo_font_options_t *options = cairo_font_options_create();

    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    pango_cairo_context_set_font_options(context, options);
    cairo_font_options_destroy(options);
    pango_font_description_set_absolute_size(description, EM * PANGO_SCALE);

    PangoLayout *layout = pango_layout_new(context);
    g_object_unref(context);
    pango_layout_set_font_description(layout, description);
    pango_layout_set_single_paragraph_mode(layout, TRUE);
    /* A pasted line break would be set as a box. */
    g_autofree char *line = g_strdelimit(g_strdup(text), "\t\r\n", ' ');
    pango_layout_set_text(layout, line, -1);
    return layout;
}

static bool add_text(TsLines *lines, const char *text, const char *font)
{
    g_autoptr(PangoLayout) layout = lay_out(text, font);
    bool whole = true;
    double x = 0;

    for (GSList *runs = pango_layout_get_line_readonly(layout, 0)->runs; runs; runs = runs->next) {
        const PangoGlyphItem *run = runs->data;
        for (int i = 0; i < run->glyphs->num_glyphs; i++) {
            /* A font of pictures leaves a context in error for good. */
            cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_A8, 1, 1);
            cairo_t *cr = cairo_create(surface);
            whole &= add_glyph(lines, cr, run->item->analysis.font, &run->glyphs->glyphs[i], x);
            x += (double)run->glyphs->glyphs[i].geometry.width / PANGO_SCALE;
            cairo_destroy(cr);
            cairo_surface_destroy(surface);
        }
    }
    return whole;
}

/* A union leaves the contours that it cuts in pieces, each of which begins where another ends. */
static void add_loops(GPtrArray *paths, const TsLines *pieces)
{
    guint count = pieces->lines->len;
    g_autofree bool *used = g_new0(bool, count);

    for (guint first = 0; first < count; first++) {
        g_autoptr(GArray) loop = g_array_new(FALSE, FALSE, sizeof(TsPoint));
        for (guint next = first; !used[next];) {
            const TsLine *piece = ts_lines_get(pieces, next);
            const TsPoint *points = ts_lines_points(pieces, piece);
            double least = INFINITY;
            used[next] = true;
            g_array_append_vals(loop, points, piece->count - !piece->closed);
            for (guint i = first; !piece->closed && i < count; i++) {
                const TsLine *other = ts_lines_get(pieces, i);
                TsPoint start = *ts_lines_points(pieces, other), end = points[piece->count - 1];
                double gap = hypot(start.x - end.x, start.y - end.y);
                if (!other->closed && (i == first || !used[i]) && gap < least) {
                    least = gap;
                    next = i;
                }
            }
        }
        if (loop->len >= 3)
            g_ptr_array_add(paths, ts_vectorise_contour((const TsPoint *)(void *)loop->data,
                                                        loop->len, 2 * CHORD, TOLERANCE));
    }
}

bool ts_lettering_outline(const char *text, const char *font, GPtrArray *paths, GError **error)
{
    g_autoptr(TsLines) lines = ts_lines_new();
    bool whole = add_text(lines, text, font);

    if (lines->lines->len > 0) {
        TsSettings settings = ts_settings_default();
        settings.outline = TS_OUTLINE_UNION;
        g_autoptr(TsShape) letters = ts_shape_from_lines(NULL, lines, NULL, 0, NULL, error);
        g_autoptr(TsShape) merged =
            letters ? ts_shape_outlined(letters, &settings, NULL, error) : NULL;
        if (!merged)
            return false;
        add_loops(paths, merged->lines);
    }
    return whole ||
           ts_fail(error, TS_ERROR_INVALID,
                   _("Some characters have no outline in any installed font, and were left out."));
}
