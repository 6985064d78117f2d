/* A clip is the union of its shapes, so what some of them let through, all of them must. Any two
 * differ in a bit of their index, and one picture for each bit has one without the other. */
#include "io/svg/clip-check.h"

#include <math.h>

#define PIXELS 512
#define MOST_BITS 6
#define LEAST_CHANGE 32 /* of 255, to pass over antialiasing */
#define HIDDEN "data-tauscope-hidden"

/* Hides each shape whose index has one of `bits`, or every one for G_MAXUINT, in the clips that
 * have several. Returns the most that a clip has. */
static guint hide_shapes(const TsSvgDrawing *drawing, guint bits)
{
    guint most = 0;
    for (xmlNode *clip = xmlDocGetRootElement(drawing->contents.document); clip;
         clip = ts_xml_next(clip)) {
        if (!ts_xml_is(clip->name, "clipPath") || xmlChildElementCount(clip) < 2)
            continue;
        guint index = 0;
        for (xmlNode *shape = xmlFirstElementChild(clip); shape;
             shape = xmlNextElementSibling(shape), index++)
            xmlSetProp(shape, (const xmlChar *)HIDDEN,
                       (const xmlChar *)(bits == G_MAXUINT || (index & bits) ? "yes" : "no"));
        most = MAX(most, index);
    }
    return most;
}

static cairo_surface_t *paint_without(TsSvgDrawing *drawing, const RsvgRectangle *box, guint bits,
                                      GError **error)
{
    int width = (int)fmax(round(box->width * PIXELS / ts_box_longest(box)), 1);
    int height = (int)fmax(round(box->height * PIXELS / ts_box_longest(box)), 1);
    g_autoptr(cairo_surface_t) surface =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width, height);
    hide_shapes(drawing, bits);
    if (!ts_svg_drawing_render(drawing, "[" HIDDEN "=yes] { display: none !important; }", box,
                               surface, width, height, error))
        return NULL;
    cairo_surface_flush(surface);
    return g_steal_pointer(&surface);
}

/* Whether some of the shapes change a pixel that all of them together leave alone. */
static bool shows_more(cairo_surface_t *some, cairo_surface_t *all, cairo_surface_t *none)
{
    const guint8 *part = cairo_image_surface_get_data(some);
    const guint8 *whole = cairo_image_surface_get_data(all);
    const guint8 *bare = cairo_image_surface_get_data(none);
    int size = cairo_image_surface_get_stride(all) * cairo_image_surface_get_height(all);
    for (int i = 0; i < size; i++)
        if (abs(part[i] - whole[i]) >= LEAST_CHANGE &&
            memcmp(whole + (i & ~3), bare + (i & ~3), 4) == 0)
            return true;
    return false;
}

bool ts_svg_check_clips(TsSvgDrawing *drawing, const RsvgRectangle *box, GError **error)
{
    guint most = MIN(hide_shapes(drawing, 0), 1U << MOST_BITS);
    if (most == 0)
        return true;
    g_autoptr(cairo_surface_t) all = paint_without(drawing, box, 0, error);
    g_autoptr(cairo_surface_t) none = all ? paint_without(drawing, box, G_MAXUINT, error) : NULL;
    if (!none)
        return false;
    for (guint bit = 1; bit < most; bit *= 2) {
        g_autoptr(cairo_surface_t) some = paint_without(drawing, box, bit, error);
        if (!some)
            return false;
        if (shows_more(some, all, none)) {
            ts_notices_add(drawing->reader->input->notices, TS_NO_REMEDY,
                           _("Shapes of one clipPath cancel where they overlap, so paint is "
                             "missing there. Unite them in a drawing program."));
            break;
        }
    }
    return true;
}
