#include "io/svg/drawing.h"

#include <math.h>

#include "core/base/number.h"

#define TEXT_SCALE 4
#define MEASURING_SIDE 1024.0

G_DEFINE_AUTOPTR_CLEANUP_FUNC(cairo_t, cairo_destroy)

RsvgRectangle ts_box_of_points(const TsLines *lines, guint first_point)
{
    TsPoint low = {INFINITY, INFINITY}, high = {-INFINITY, -INFINITY};
    for (guint i = first_point; i < lines->points->len; i++) {
        TsPoint point = g_array_index(lines->points, TsPoint, i);
        low = (TsPoint){MIN(low.x, point.x), MIN(low.y, point.y)};
        high = (TsPoint){MAX(high.x, point.x), MAX(high.y, point.y)};
    }
    return (RsvgRectangle){low.x, low.y, high.x - low.x, high.y - low.y};
}

RsvgRectangle ts_box_union(const RsvgRectangle *a, const RsvgRectangle *b)
{
    if (ts_box_overhang(b, a) <= 0)
        return *a;
    double x = fmin(a->x, b->x), y = fmin(a->y, b->y);
    return (RsvgRectangle){x, y, fmax(a->x + a->width, b->x + b->width) - x,
                           fmax(a->y + a->height, b->y + b->height) - y};
}

double ts_box_overhang(const RsvgRectangle *box, const RsvgRectangle *frame)
{
    return fmax(fmax(frame->x - box->x, (box->x + box->width) - (frame->x + frame->width)),
                fmax(frame->y - box->y, (box->y + box->height) - (frame->y + frame->height)));
}

static bool fail_to_paint(const GError *reason, GError **error)
{
    g_autofree char *text = g_utf8_make_valid(reason ? reason->message : "", -1);
    return ts_fail(error, TS_ERROR_INVALID, _("The SVG cannot be painted (%s)."), g_strchomp(text));
}

/* With no base URI, librsvg refuses every reference except data: URIs. */
static RsvgHandle *load(const TsSvgDrawing *drawing, const char *sheet, GError **error)
{
    xmlChar *text = NULL;
    int size = 0;
    xmlDocDumpMemoryEnc(drawing->contents.document, &text, &size, "UTF-8");
    g_autoptr(GError) reason = NULL;
    RsvgHandle *handle = text ? rsvg_handle_new_from_data(text, size, &reason) : NULL;
    xmlFree(text);
    if (!handle) {
        fail_to_paint(reason, error);
        return NULL;
    }
    rsvg_handle_set_dpi(handle, 96);
    /* A shadow or a glow is not the shape, and would take seconds to paint at this size. */
    g_autofree char *rules = g_strconcat("* { filter: none !important; }", sheet, NULL);
    rsvg_handle_set_stylesheet(handle, (const guint8 *)rules, strlen(rules), NULL);
    return handle;
}

/* librsvg centres a side that has a length in the viewport, so the two must be equal. */
static double viewport_side(RsvgLength side)
{
    static const double pixels[] = {
        [RSVG_UNIT_PX] = 1,         [RSVG_UNIT_EM] = 12,        [RSVG_UNIT_EX] = 6,
        [RSVG_UNIT_IN] = 96,        [RSVG_UNIT_CM] = 96 / 2.54, [RSVG_UNIT_MM] = 96 / 25.4,
        [RSVG_UNIT_PT] = 96.0 / 72, [RSVG_UNIT_PC] = 16};
    double length = side.unit < G_N_ELEMENTS(pixels) ? side.length * pixels[side.unit] : 0;
    return length > 0 ? length : 1000;
}

static bool find_page(TsSvgDrawing *drawing, GError **error)
{
    gboolean has_view_box;
    RsvgHandle *handle = drawing->handle;
    RsvgRectangle *page = &drawing->page, ink;
    RsvgLength width, height;
    rsvg_handle_get_intrinsic_dimensions(handle, NULL, &width, NULL, &height, &has_view_box, page);
    if (!has_view_box)
        *page = (RsvgRectangle){0};
    bool sized = has_view_box ||
                 rsvg_handle_get_intrinsic_size_in_pixels(handle, &page->width, &page->height);
    drawing->viewport =
        sized ? *page : (RsvgRectangle){0, 0, viewport_side(width), viewport_side(height)};
    if (sized && !(fmin(page->width, page->height) > 1e-30))
        return true;

    /* librsvg measures in 1/256 of a pixel, and at the root's own size unless that is relative. */
    static const guint8 relative[] = ":root { width: 100% !important; height: 100% !important; }";
    double scale = has_view_box ? MEASURING_SIDE / ts_box_longest(page) : 1;
    RsvgRectangle viewport = {0, 0, drawing->viewport.width * scale,
                              drawing->viewport.height * scale};
    if (has_view_box)
        rsvg_handle_set_stylesheet(handle, relative, sizeof relative - 1, NULL);
    g_autoptr(GError) reason = NULL;
    if (!rsvg_handle_get_geometry_for_layer(handle, NULL, &viewport, &ink, NULL, &reason))
        return fail_to_paint(reason, error);
    ink = (RsvgRectangle){page->x + ink.x / scale, page->y + ink.y / scale, ink.width / scale,
                          ink.height / scale};
    if (!sized)
        *page = ink;
    drawing->reach = isfinite(ink.width + ink.height) ? ts_box_union(page, &ink) : *page;
    return true;
}

bool ts_svg_drawing_open(TsSvgDrawing *drawing, TsReader *reader, GError **error)
{
    drawing->reader = reader;
    if (!ts_svg_check(reader, &drawing->contents, error))
        return false;
    drawing->handle = load(drawing, NULL, error);
    return drawing->handle && ts_task_check(reader->task, error) && find_page(drawing, error) &&
           ts_task_check(reader->task, error);
}

void ts_svg_drawing_clear(TsSvgDrawing *drawing)
{
    ts_svg_contents_clear(&drawing->contents);
    g_clear_object(&drawing->handle);
}

static void set_attribute(xmlNode *element, const char *name, const char *value)
{
    xmlSetProp(element, (const xmlChar *)name, (const xmlChar *)value);
}

static void set_view_box(xmlNode *element, const RsvgRectangle *box)
{
    g_autofree char *text =
        g_strjoin(" ", ts_number_text(box->x).text, ts_number_text(box->y).text,
                  ts_number_text(box->width).text, ts_number_text(box->height).text, NULL);
    set_attribute(element, "viewBox", text);
}

/* librsvg cuts translucent and masked groups off at the root's edge, so the root itself must show
 * `box`. The page is nested in it, which keeps the meaning of percentages. */
static void reframe(TsSvgDrawing *drawing, const RsvgRectangle *box)
{
    xmlNode *root = xmlDocGetRootElement(drawing->contents.document);
    const RsvgRectangle *viewport = &drawing->viewport;
    set_view_box(root, box);
    if (drawing->inner)
        return;
    xmlNode *inner = drawing->inner = xmlNewDocNode(root->doc, root->ns, root->name, NULL);
    inner->children = g_steal_pointer(&root->children);
    inner->last = g_steal_pointer(&root->last);
    for (xmlNode *child = inner->children; child; child = child->next)
        child->parent = inner;
    xmlAddChild(root, inner);
    set_view_box(inner, viewport);
    set_attribute(inner, "x", ts_number_text(viewport->x).text);
    set_attribute(inner, "y", ts_number_text(viewport->y).text);
    g_autofree char *style = g_strdup_printf(
        "overflow:visible !important;width:%spx !important;height:%spx !important",
        ts_number_text(viewport->width).text, ts_number_text(viewport->height).text);
    set_attribute(inner, "width", ts_number_text(viewport->width).text);
    set_attribute(inner, "height", ts_number_text(viewport->height).text);
    set_attribute(inner, "style", style);
}

bool ts_svg_drawing_render(TsSvgDrawing *drawing, const char *sheet, const RsvgRectangle *box,
                           cairo_surface_t *surface, double width, double height, GError **error)
{
    const RsvgRectangle *natural = &drawing->viewport;
    bool as_it_is =
        !sheet && ts_box_overhang(box, natural) == 0 && ts_box_overhang(natural, box) == 0;
    if (!as_it_is)
        reframe(drawing, box);
    RsvgHandle *handle = as_it_is ? g_object_ref(drawing->handle) : load(drawing, sheet, error);
    G_GNUC_UNUSED g_autoptr(GObject) owner = (GObject *)handle;
    if (!handle || !ts_task_check(drawing->reader->task, error))
        return false;

    /* Pango applies the scale twice when it measures a font, and complains once that gets huge. It
     * does not see a device scale; but neither do librsvg's own images, which would come out
     * coarse. */
    guint features = drawing->contents.features;
    double scale = fmax(width, height) / ts_box_longest(box), hidden = 1;
    if ((features & TS_SVG_TEXT) && !(features & (TS_SVG_MASKS | TS_SVG_PATTERNS)) &&
        cairo_surface_get_type(surface) == CAIRO_SURFACE_TYPE_IMAGE)
        hidden = fmax(scale / TEXT_SCALE, 1);
    cairo_surface_set_device_scale(surface, hidden, hidden);
    RsvgRectangle viewport = {0, 0, box->width * scale / hidden, box->height * scale / hidden};
    g_autoptr(cairo_t) cr = cairo_create(surface);
    cairo_scale(cr, width / hidden / viewport.width, height / hidden / viewport.height);
    g_autoptr(GError) reason = NULL;
    if (!rsvg_handle_render_document(handle, cr, &viewport, &reason))
        return fail_to_paint(reason, error);
    return ts_task_check(drawing->reader->task, error);
}

/* The whole pixels, at least one, that a stretch of the box covers. */
static void find_pixels(double start, double length, int count, int *first, int *covered)
{
    *first = (int)CLAMP(ceil(start * count - 1e-6), 0, count - 1);
    *covered = (int)CLAMP(floor((start + length) * count + 1e-6), *first + 1, count) - *first;
}

bool ts_svg_drawing_cover(TsSvgDrawing *drawing, const char *sheet, const RsvgRectangle *box,
                          double pixels, TsForeground *foreground, TsCoverage *coverage,
                          GError **error)
{
    int width = (int)fmax(round(box->width * pixels / ts_box_longest(box)), 1);
    int height = (int)fmax(round(box->height * pixels / ts_box_longest(box)), 1);
    if (!ts_check_memory(9.0 * width * height, error))
        return false;
    g_autoptr(cairo_surface_t) surface =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width, height);
    if (cairo_surface_status(surface) != CAIRO_STATUS_SUCCESS)
        return ts_fail(error, TS_ERROR_LIMIT, _("There is not enough memory to paint the SVG."));
    if (!ts_svg_drawing_render(drawing, sheet, box, surface, width, height, error))
        return false;
    cairo_surface_flush(surface);

    const RsvgRectangle *page = &drawing->page;
    cairo_rectangle_int_t on_page;
    find_pixels((page->x - box->x) / box->width, page->width / box->width, width, &on_page.x,
                &on_page.width);
    find_pixels((page->y - box->y) / box->height, page->height / box->height, height, &on_page.y,
                &on_page.height);
    return ts_coverage_init(coverage, surface, &on_page, foreground, error) &&
           ts_task_check(drawing->reader->task, error);
}
