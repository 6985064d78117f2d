/* SVG through librsvg. It has no access to paths, so the drawing is painted several times finer
 * than the grid and its antialiased edge is traced. */
#include <librsvg/rsvg.h>
#include <math.h>

#include "io/image/raster.h"
#include "io/svg/paint.h"
#include "io/svg/svg-check.h"
#include "io/svg/svg-write.h"

#define PIXELS_PER_NODE 6
#define FEWEST_PIXELS 3072
#define MOST_PIXELS 8192
#define TEXT_SCALE 4

G_DEFINE_AUTOPTR_CLEANUP_FUNC(cairo_surface_t, cairo_surface_destroy)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(cairo_t, cairo_destroy)

typedef struct {
    RsvgRectangle box;      /* what is painted, in the drawing's units */
    RsvgRectangle viewport; /* where librsvg must lay the document out for those units to hold */
    TsSvgContents contents;
} Page;

static bool fail_to_paint(const GError *reason, GError **error)
{
    g_autofree char *text = g_utf8_make_valid(reason ? reason->message : "", -1);
    return ts_fail(error, TS_ERROR_INVALID, _("The SVG cannot be painted (%s)."), g_strchomp(text));
}

static bool fail_blank(GError **error)
{
    return ts_fail(error, TS_ERROR_INVALID, _("The SVG paints nothing, and so has no shape."));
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

/* The viewBox; else the width and height; else whatever is painted. */
static bool find_page(RsvgHandle *handle, Page *page, GError **error)
{
    gboolean has_view_box;
    RsvgRectangle *box = &page->box;
    RsvgLength width, height;
    rsvg_handle_get_intrinsic_dimensions(handle, NULL, &width, NULL, &height, &has_view_box, box);
    if (!has_view_box)
        *box = (RsvgRectangle){0};
    if (has_view_box ||
        rsvg_handle_get_intrinsic_size_in_pixels(handle, &box->width, &box->height)) {
        page->viewport = *box;
    } else {
        g_autoptr(GError) reason = NULL;
        page->viewport = (RsvgRectangle){0, 0, viewport_side(width), viewport_side(height)};
        if (!rsvg_handle_get_geometry_for_layer(handle, NULL, &page->viewport, box, NULL, &reason))
            return fail_to_paint(reason, error);
    }
    bool usable = fmin(box->width, box->height) > 1e-30 && isfinite(box->width + box->height);
    return usable || fail_blank(error);
}

static cairo_surface_t *paint(RsvgHandle *handle, const Page *page, const TsReadOptions *options,
                              GError **error)
{
    const RsvgRectangle *box = &page->box;
    double longest = fmax(box->width, box->height);
    double nodes = options->cell > 0 ? longest / options->cell : options->detail;
    double scale = CLAMP(PIXELS_PER_NODE * nodes, FEWEST_PIXELS, MOST_PIXELS) / longest;
    int width = (int)fmax(round(box->width * scale), 1);
    int height = (int)fmax(round(box->height * scale), 1);
    if (!ts_check_memory(9.0 * width * height, error))
        return NULL;

    g_autoptr(cairo_surface_t) surface =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width, height);
    if (cairo_surface_status(surface) != CAIRO_STATUS_SUCCESS) {
        ts_fail(error, TS_ERROR_LIMIT, _("There is not enough memory to paint the SVG."));
        return NULL;
    }
    /* Pango applies the scale twice when it measures a font, and complains once that gets huge. It
     * does not see a device scale; but neither do librsvg's own images, which would come out
     * coarse. */
    double hidden =
        page->contents.has_text && !page->contents.has_rasters ? fmax(scale / TEXT_SCALE, 1) : 1;
    cairo_surface_set_device_scale(surface, hidden, hidden);
    scale /= hidden;
    g_autoptr(cairo_t) cr = cairo_create(surface);
    bool fitted = page->viewport.width == box->width && page->viewport.height == box->height;
    RsvgRectangle viewport = page->viewport;
    if (fitted) {
        viewport = (RsvgRectangle){0, 0, box->width * scale, box->height * scale};
        cairo_scale(cr, width / hidden / viewport.width, height / hidden / viewport.height);
    } else {
        cairo_scale(cr, width / hidden / box->width, height / hidden / box->height);
        cairo_translate(cr, -box->x, -box->y);
    }
    g_autoptr(GError) reason = NULL;
    if (!rsvg_handle_render_document(handle, cr, &viewport, &reason)) {
        fail_to_paint(reason, error);
        return NULL;
    }
    cairo_surface_flush(surface);
    return g_steal_pointer(&surface);
}

static void report(TsReader *reader, TsForeground foreground)
{
    reader->input->used.foreground = foreground;
    if (reader->options->foreground == TS_FOREGROUND_AUTO)
        ts_reader_guess(reader, "foreground", ts_foreground_name(foreground), "%s",
                        foreground == TS_FOREGROUND_ALPHA
                            ? _("All that is painted is the shape.")
                            : _("The painted background is not part of the shape."));
}

static TsShape *read_svg(TsReader *reader, GError **error)
{
    Page page = {0};
    if (!ts_svg_check(reader, &page.contents, error))
        return NULL;
    /* With no base URI, librsvg refuses every reference except data: URIs. */
    g_autoptr(GError) reason = NULL;
    RsvgHandle *handle = rsvg_handle_new_from_data(reader->data, reader->size, &reason);
    G_GNUC_UNUSED g_autoptr(GObject) owner = (GObject *)handle;
    if (!handle) {
        fail_to_paint(reason, error);
        return NULL;
    }
    rsvg_handle_set_dpi(handle, 96);
    /* A shadow or a glow is not the shape, and would take seconds to paint at this size. */
    static const guint8 no_filters[] = "* { filter: none !important; }";
    rsvg_handle_set_stylesheet(handle, no_filters, sizeof no_filters - 1, NULL);
    if (!find_page(handle, &page, error) || !ts_task_check(reader->task, error))
        return NULL;
    cairo_surface_t *surface = paint(handle, &page, reader->options, error);
    if (!surface)
        return NULL;

    TsForeground foreground = reader->options->foreground;
    g_auto(TsCoverage) coverage = {0};
    bool covered = ts_coverage_init(&coverage, surface, &foreground, error);
    cairo_surface_destroy(surface);
    g_autoptr(TsLines) lines = covered ? ts_coverage_trace(&coverage, reader->task, error) : NULL;
    if (!lines)
        return NULL;
    if (lines->lines->len == 0) {
        TsForeground asked = reader->options->foreground;
        if (asked == TS_FOREGROUND_LIGHT || asked == TS_FOREGROUND_DARK)
            ts_fail(error, TS_ERROR_INVALID, "%s",
                    asked == TS_FOREGROUND_LIGHT ? _("The SVG paints no light parts.")
                                                 : _("The SVG paints no dark parts."));
        else
            fail_blank(error);
        return NULL;
    }
    report(reader, foreground);

    const RsvgRectangle *box = &page.box;

    for (guint i = 0; i < lines->points->len; i++) {
        TsPoint *point = &g_array_index(lines->points, TsPoint, i);
        *point = (TsPoint){box->x + CLAMP(point->x / coverage.width, 0, 1) * box->width,
                           box->y + CLAMP(point->y / coverage.height, 0, 1) * box->height};
    }
    TsFrame frame = {.y_down = true,
                     .has_extent = true,
                     .low = {box->x, box->y},
                     .high = {box->x + box->width, box->y + box->height}};
    return ts_shape_from_lines(NULL, lines, NULL, 0, &frame, error);
}

static TsMatch probe_svg(const TsProbe *probe)
{
    return *probe->text == '<' && (strstr(probe->text, "<svg") || strstr(probe->text, ":svg"))
               ? TS_MATCH_START
               : TS_MATCH_NONE;
}

const TsFormat ts_svg_format = {"svg",
                                "svg svgz",
                                probe_svg,
                                .read = read_svg,
                                .write_lines = ts_write_lines_svg,
                                .written_as = "svg",
                                .title = N_("SVG drawing")};
