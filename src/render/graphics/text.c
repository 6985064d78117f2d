#include "render/graphics/text.h"

#include <pango/pangocairo.h>
#include <string.h>

#define MOST_LABELS 192 /* a few figures' worth */
#define SMALLEST_SHRINK 0.8
#define SHRINK_STEPS 20

typedef struct {
    char *key;
    GList link; /* in `recent` */
    PangoLayout *layout;
    double size, width, baseline;
    /* The text as last drawn to pixels. Cairo would put each glyph on a whole pixel, which spaces
     * small text unevenly, so the mask is filled from the outlines. */
    cairo_surface_t *mask;
    double mask_scale;
} Label;

/* Pango's objects may move between threads but not be shared, and a font map for each thread would
 * load the fonts again. */
static GMutex lock;
static PangoContext *context;
static GHashTable *labels;
static GQueue recent; /* the last used comes first */

static void label_free(void *data)
{
    Label *label = data;
    g_queue_unlink(&recent, &label->link);
    g_free(label->key);
    g_object_unref(label->layout);
    cairo_surface_destroy(label->mask);
    g_free(label);
}

/* Helvetica's τ passes for a small T. */
static void restyle_tau(PangoLayout *layout, const char *text)
{
    g_autoptr(PangoAttrList) attributes = pango_attr_list_new();
    for (const char *tau = strstr(text, "τ"); tau; tau = strstr(tau + 1, "τ")) {
        PangoAttribute *family = pango_attr_family_new("DejaVu Serif,Serif");
        family->start_index = tau - text;
        family->end_index = family->start_index + strlen("τ");
        pango_attr_list_insert(attributes, family);
    }
    pango_layout_set_attributes(layout, attributes);
}

static void start_pango(void)
{
    g_autoptr(PangoFontMap) fonts = pango_cairo_font_map_new();
    context = pango_font_map_create_context(fonts);
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    pango_cairo_context_set_font_options(context, options);
    cairo_font_options_destroy(options);
    pango_context_set_round_glyph_positions(context, FALSE);
    labels = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, label_free);
}

/* Call with the lock held. `limit` is the width at which to cut the text short, or 0. */
static Label *find_label(TsTextKind kind, const char *text, int limit)
{
    static const double sizes[] = {11, 12, 12, 13};
    if (!context)
        start_pango();
    g_autofree char *key = g_strdup_printf("%d %d %s", kind, limit, text);
    Label *label = g_hash_table_lookup(labels, key);
    if (label) {
        g_queue_unlink(&recent, &label->link);
        g_queue_push_head_link(&recent, &label->link);
        return label;
    }
    if (g_hash_table_size(labels) >= MOST_LABELS)
        g_hash_table_remove(labels, ((Label *)g_queue_peek_tail(&recent))->key);

    label = g_new0(Label, 1);
    label->size = sizes[kind];
    label->layout = pango_layout_new(context);
    PangoFontDescription *font = pango_font_description_new();
    pango_font_description_set_family_static(font, "Nimbus Sans,Liberation Sans,Helvetica,Sans");
    pango_font_description_set_absolute_size(font, label->size * PANGO_SCALE);
    if (kind == TS_TEXT_TITLE)
        pango_font_description_set_weight(font, PANGO_WEIGHT_BOLD);
    pango_layout_set_font_description(label->layout, font);
    pango_font_description_free(font);

    g_autofree char *valid = g_utf8_make_valid(text, -1);
    pango_layout_set_single_paragraph_mode(label->layout, TRUE);
    pango_layout_set_text(label->layout, valid, -1);
    restyle_tau(label->layout, valid);
    if (limit > 0) {
        pango_layout_set_width(label->layout, limit * PANGO_SCALE);
        pango_layout_set_ellipsize(label->layout, PANGO_ELLIPSIZE_END);
    }
    int width;
    pango_layout_get_size(label->layout, &width, NULL);
    label->width = pango_units_to_double(width);
    label->baseline = pango_units_to_double(pango_layout_get_baseline(label->layout));
    label->key = g_steal_pointer(&key);
    label->link.data = label;
    g_queue_push_head_link(&recent, &label->link);
    g_hash_table_insert(labels, label->key, label);
    return label;
}

double ts_text_width(TsTextKind kind, const char *text)
{
    g_mutex_lock(&lock);
    double width = find_label(kind, text, 0)->width;
    g_mutex_unlock(&lock);
    return width;
}

bool ts_is_raster(cairo_t *cr)
{
    return cairo_surface_get_type(cairo_get_target(cr)) == CAIRO_SURFACE_TYPE_IMAGE;
}

static double surface_scale(cairo_t *cr)
{
    double across, down;
    cairo_surface_get_device_scale(cairo_get_target(cr), &across, &down);
    return across;
}

double ts_device_scale(cairo_t *cr)
{
    double x = 1, y = 0;
    cairo_user_to_device_distance(cr, &x, &y);
    return hypot(x, y) * surface_scale(cr);
}

void ts_snap(cairo_t *cr, double *x, double *y)
{
    if (!ts_is_raster(cr))
        return;
    double scale = surface_scale(cr);
    cairo_user_to_device(cr, x, y);
    *x = floor(*x * scale + 0.501) / scale;
    *y = floor(*y * scale + 0.501) / scale;
    cairo_device_to_user(cr, x, y);
}

/* Masks the source with the label, whose baseline starts at the origin, on a pixel's corner. */
static void show_mask(cairo_t *cr, Label *label, bool upright, double shrink)
{
    double pixels = ts_device_scale(cr), scale = pixels * shrink;
    int rise = (int)ceil(1.3 * label->size * scale), depth = rise * 3 / 2;
    int length = (int)ceil(label->width * scale) + 4;
    int start_x = upright ? rise : 2, start_y = upright ? length - 2 : rise;
    if (!label->mask || label->mask_scale != scale) {
        cairo_surface_destroy(label->mask);
        label->mask = cairo_image_surface_create(CAIRO_FORMAT_A8, upright ? depth : length,
                                                 upright ? length : depth);
        label->mask_scale = scale;
        cairo_t *pen = cairo_create(label->mask);
        cairo_translate(pen, start_x, start_y);
        cairo_scale(pen, scale, scale);
        if (upright)
            cairo_rotate(pen, -G_PI_2);
        cairo_move_to(pen, 0, -label->baseline);
        pango_cairo_layout_path(pen, label->layout);
        cairo_fill(pen);
        cairo_destroy(pen);
    }
    cairo_scale(cr, 1 / pixels, 1 / pixels);
    cairo_mask_surface(cr, label->mask, -start_x, -start_y);
}

void ts_text_draw(cairo_t *cr, TsTextKind kind, const char *text, double x, double y, double align,
                  double room)
{
    if (!text || !*text || room < 12)
        return;
    g_mutex_lock(&lock);
    Label *label = find_label(kind, text, 0);
    if (label->width * SMALLEST_SHRINK > room)
        label = find_label(kind, text, (int)(room / SMALLEST_SHRINK));
    /* In steps, because cairo keeps a copy of the glyphs for every size. */
    double shrink = MIN(1, floor(SHRINK_STEPS * room / label->width) / SHRINK_STEPS);
    double before = align * label->width * shrink, half_capital = 0.36 * label->size;
    bool upright = kind == TS_TEXT_UPRIGHT;
    x += upright ? half_capital : -before;
    y += upright ? before : half_capital;
    ts_snap(cr, &x, &y);

    cairo_save(cr);
    cairo_translate(cr, x, y);
    if (ts_is_raster(cr)) {
        show_mask(cr, label, upright, shrink);
    } else {
        cairo_scale(cr, shrink, shrink);
        if (upright)
            cairo_rotate(cr, -G_PI_2);
        cairo_move_to(cr, 0, -label->baseline);
        pango_cairo_show_layout(cr, label->layout);
        cairo_new_path(cr);
    }
    cairo_restore(cr);
    g_mutex_unlock(&lock);
}
