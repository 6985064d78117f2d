#include "io/svg/paint.h"

#include <math.h>
#include <stdlib.h>

#include "io/image/raster.h"

#define FRAME 4 /* one empty pixel closes the outline, and its neighbourhood needs three more */
#define TOLERANCE 0.12 /* of simplification, in pixels */
#define STRAIGHT 0.01  /* a vertex this near the line through its neighbours is none */
#define SIDE 4.0       /* a segment this many pixels long is a straight side */
#define LONGEST_CUT 5  /* segments in a bevelled corner */
#define WHITE 0xffffffffU
#define BLACK 0xff000000U

typedef struct {
    const guint32 *pixels;
    size_t width, height, stride;
} Picture;

void ts_coverage_clear(TsCoverage *coverage)
{
    g_clear_pointer(&coverage->amounts, g_free);
}

static size_t stride_of(const TsCoverage *coverage)
{
    return coverage->width + 2 * FRAME;
}

static guint8 *amount_at(const TsCoverage *coverage, int x, int y)
{
    return coverage->amounts + (y + FRAME) * stride_of(coverage) + x + FRAME;
}

/* A background is an opaque colour that holds most of the border of a picture that is nearly all
 * opaque, but not all of that colour. Returns 0 if there is none. */
static guint32 find_background(const Picture *picture)
{
    size_t opaque = 0, samples = 0;
    for (size_t y = 4; y < picture->height; y += 8)
        for (size_t x = 4; x < picture->width; x += 8, samples++)
            opaque += picture->pixels[y * picture->stride + x] >= BLACK;
    if (opaque < 0.99 * samples)
        return 0;

    /* A thin frame may be drawn round the page, so look a little way in. */
    size_t inset = MIN(picture->width, picture->height) / 50;
    g_autoptr(GHashTable) votes = g_hash_table_new(NULL, NULL);
    guint total = 0, most = 0;
    guint32 colour = 0;
    for (size_t y = inset; y < picture->height - inset; y++) {
        bool whole_row = y == inset || y == picture->height - inset - 1;
        size_t step = whole_row ? 1 : MAX(picture->width - 2 * inset - 1, 1);
        for (size_t x = inset; x < picture->width - inset; x += step, total++) {
            void *pixel = GUINT_TO_POINTER(picture->pixels[y * picture->stride + x]);
            guint count = GPOINTER_TO_UINT(g_hash_table_lookup(votes, pixel)) + 1;
            g_hash_table_insert(votes, pixel, GUINT_TO_POINTER(count));
            if (count > most) {
                most = count;
                colour = GPOINTER_TO_UINT(pixel);
            }
        }
    }
    if (2 * most <= total || colour < BLACK)
        return 0;
    for (size_t y = 0; y < picture->height; y++) {
        for (size_t x = 0; x < picture->width; x++) {
            guint32 pixel = picture->pixels[y * picture->stride + x];
            if (pixel >= BLACK && pixel != colour)
                return colour;
        }
    }
    return 0;
}

/* The largest change in a channel when the premultiplied pixel is laid over the background. */
static guint8 contrast(guint32 pixel, guint32 background)
{
    int alpha = (int)(pixel >> 24), largest = 0;
    for (int shift = 0; shift < 24; shift += 8) {
        int change =
            abs((int)(pixel >> shift & 255) - (int)(background >> shift & 255) * alpha / 255);
        largest = MAX(largest, change);
    }
    return (guint8)largest;
}

static guint32 choose_background(const Picture *picture, TsForeground *foreground)
{
    if (*foreground == TS_FOREGROUND_ALPHA)
        return 0;
    guint32 found = find_background(picture);
    bool light = ts_luma(found >> 16 & 255, found >> 8 & 255, found & 255) > 127;
    TsForeground natural = !found  ? TS_FOREGROUND_ALPHA
                           : light ? TS_FOREGROUND_DARK
                                   : TS_FOREGROUND_LIGHT;
    if (*foreground == TS_FOREGROUND_AUTO)
        *foreground = natural;
    if (*foreground == natural)
        return found;
    return *foreground == TS_FOREGROUND_DARK ? WHITE : BLACK;
}

bool ts_coverage_init(TsCoverage *coverage, cairo_surface_t *surface,
                      const cairo_rectangle_int_t *page, TsForeground *foreground, GError **error)
{
    coverage->width = cairo_image_surface_get_width(surface);
    coverage->height = cairo_image_surface_get_height(surface);
    coverage->amounts = ts_alloc0(coverage->height + 2 * FRAME, stride_of(coverage), error);
    if (!coverage->amounts)
        return false;
    Picture picture = {(const guint32 *)cairo_image_surface_get_data(surface), coverage->width,
                       coverage->height, cairo_image_surface_get_stride(surface) / 4};
    Picture on_page = {picture.pixels + page->y * picture.stride + page->x, page->width,
                       page->height, picture.stride};
    guint32 background = choose_background(&on_page, foreground);
    guint8 peak = 0;
    for (size_t y = 0; y < picture.height; y++) {
        const guint32 *in = picture.pixels + y * picture.stride;
        guint8 *out = amount_at(coverage, 0, (int)y);
        for (size_t x = 0; x < picture.width; x++) {
            out[x] = background ? contrast(in[x], background) : (guint8)(in[x] >> 24);
            peak = MAX(peak, out[x]);
        }
    }
    coverage->floor = peak / (background ? 16 : 32);
    return true;
}

static inline void neighbourhood(const guint8 *at, ptrdiff_t stride, guint8 *least, guint8 *most)
{
    guint8 low = 255, high = 0;
    for (int dy = -1; dy <= 1; dy++) {
        for (int dx = -1; dx <= 1; dx++) {
            guint8 amount = at[dy * stride + dx];
            low = MIN(low, amount);
            high = MAX(high, amount);
        }
    }
    *least = low;
    *most = high;
}

/* Whether no pixel within two steps is surrounded by paint. */
static bool is_hairline(const guint8 *at, ptrdiff_t stride, int floor)
{
    for (int dy = -2; dy <= 2; dy++) {
        for (int dx = -2; dx <= 2; dx++) {
            guint8 least, most;
            neighbourhood(at + dy * stride + dx, stride, &least, &most);
            if (least > floor)
                return false;
        }
    }
    return true;
}

typedef struct {
    const TsCoverage *coverage;
    TsGrid grid;
    double *levels;
    int left, top; /* the pixel of the first node */
} Tracing;

/* The edge is where a pixel has half the paint of its fullest neighbour, which holds for any colour
 * and opacity. A pixel surrounded by paint is inside, so seams between paints are no outline. A
 * hairline is cut lower, or it would fall apart into beads. */
static void level_row(size_t row, G_GNUC_UNUSED int worker, void *data)
{
    const Tracing *tracing = data;
    const TsCoverage *coverage = tracing->coverage;
    int width = tracing->grid.n[0], floor = coverage->floor;
    ptrdiff_t stride = stride_of(coverage);
    const guint8 *amounts = amount_at(coverage, tracing->left, tracing->top + (int)row);
    g_autofree guint8 *extremes = g_malloc(2 * (size_t)width);
    guint8 *restrict least = extremes, *restrict most = extremes + width;
    for (int x = 0; x < width; x++)
        neighbourhood(amounts + x, stride, &least[x], &most[x]);

    double *levels = tracing->levels + row * width;
    for (int x = 0; x < width; x++) {
        if (most[x] <= floor)
            levels[x] = -0.5;
        else if (least[x] > floor)
            levels[x] = 0.5;
        else
            levels[x] = (double)amounts[x] / most[x] -
                        (is_hairline(amounts + x, stride, floor) ? 0.2 : 0.5);
    }
}

bool ts_coverage_bounds(const TsCoverage *coverage, cairo_rectangle_int_t *bounds)
{
    int left = coverage->width, right = -1, top = coverage->height, bottom = -1;
    for (int y = 0; y < coverage->height; y++) {
        const guint8 *row = amount_at(coverage, 0, y);
        guint8 most = 0;
        for (int x = 0; x < coverage->width; x++)
            most = MAX(most, row[x]);
        if (most == 0)
            continue;
        int first = 0, last = coverage->width - 1;
        while (first < left && row[first] == 0)
            first++;
        while (last > right && row[last] == 0)
            last--;
        left = first;
        right = last;
        top = MIN(top, y);
        bottom = y;
    }
    *bounds = (cairo_rectangle_int_t){left, top, right - left + 1, bottom - top + 1};
    return bottom >= 0;
}

double ts_coverage_area(const TsCoverage *coverage)
{
    size_t sum = 0;
    for (size_t i = 0; i < stride_of(coverage) * (coverage->height + 2 * FRAME); i++)
        sum += coverage->amounts[i];
    return sum / 255.0;
}

/* Lays the grid over the painted pixels and one more on each side. False if there are none. */
static bool crop(Tracing *tracing)
{
    cairo_rectangle_int_t painted;
    if (!ts_coverage_bounds(tracing->coverage, &painted))
        return false;
    tracing->left = painted.x - 1;
    tracing->top = painted.y - 1;
    tracing->grid = ts_grid_unit(2, painted.width + 2, painted.height + 2, 1);
    tracing->grid.origin[0] = tracing->left + 0.5;
    tracing->grid.origin[1] = tracing->top + 0.5;
    return true;
}

static double distance(TsPoint a, TsPoint b)
{
    return hypot(a.x - b.x, a.y - b.y);
}

/* Where the side that ends at `cut[0]` meets the side that begins at `cut[last]`, if the short
 * steps between them only cut a corner off. `cut[-1]` and `cut[last + 1]` are the sides' far ends.
 */
static bool find_corner(const TsPoint *cut, int last, TsPoint *corner)
{
    TsPoint a = cut[-1], b = cut[0], c = cut[last], d = cut[last + 1];
    double turn = (b.x - a.x) * (d.y - c.y) - (b.y - a.y) * (d.x - c.x);
    if (distance(a, b) < SIDE || distance(c, d) < SIDE ||
        fabs(turn) < 0.5 * distance(a, b) * distance(c, d))
        return false;
    double t = ((c.x - b.x) * (d.y - c.y) - (c.y - b.y) * (d.x - c.x)) / turn;
    *corner = (TsPoint){b.x + t * (b.x - a.x), b.y + t * (b.y - a.y)};
    for (int i = 0; i < last; i++) {
        TsPoint middle = {(cut[i].x + cut[i + 1].x) / 2, (cut[i].y + cut[i + 1].y) / 2};
        if (fmin(distance(*corner, cut[i]), distance(*corner, middle)) < 1)
            return true;
    }
    return distance(*corner, c) < 1;
}

/* Marching squares bevels a corner by most of a pixel. This puts the corner back. */
static void sharpen(GArray *out, const TsPoint *points, guint count)
{
    guint start = 0;
    while (start < count && distance(points[(start + count - 1) % count], points[start]) < SIDE)
        start++;
    for (guint i = 0; i < count;) {
        TsPoint window[LONGEST_CUT + 3];
        for (guint k = 0; k < G_N_ELEMENTS(window); k++)
            window[k] = points[(start + i + k + count - 1) % count];
        int last = 0;
        while (last < LONGEST_CUT && i + last + 1 < count &&
               distance(window[1], window[last + 2]) < SIDE)
            last++;
        TsPoint corner;
        bool found = last > 0 && find_corner(window + 1, last, &corner);
        g_array_append_vals(out, found ? &corner : &window[1], 1);
        i += found ? last + 1 : 1;
    }
}

/* Simplifying may cut a straight side anywhere, which would leave a vertex with no corner. */
static void add_corners(TsLines *out, const TsPoint *points, guint count)
{
    TsPoint a = points[count - 1];
    for (guint i = 0; i < count; i++) {
        TsPoint b = points[i], c = points[(i + 1) % count];
        double across = (b.x - a.x) * (c.y - b.y) - (b.y - a.y) * (c.x - b.x);
        double along = (b.x - a.x) * (c.x - b.x) + (b.y - a.y) * (c.y - b.y);
        if (along > 0 && fabs(across) < STRAIGHT * distance(a, c))
            continue;
        ts_lines_add(out, b.x, b.y);
        a = b;
    }
    ts_lines_end(out, true);
}

TsLines *ts_coverage_trace(const TsCoverage *coverage, TsTask *task, GError **error)
{
    Tracing tracing = {.coverage = coverage};
    if (!crop(&tracing))
        return ts_lines_new();
    g_autofree double *levels = ts_alloc(ts_grid_count(&tracing.grid), sizeof(double), error);
    if (!levels)
        return NULL;
    tracing.levels = levels;
    ts_parallel_for(task, tracing.grid.n[1], level_row, &tracing);
    if (!ts_task_check(task, error))
        return NULL;

    g_autoptr(TsLines) traced = ts_contour_lines(&tracing.grid, levels, 0);
    g_autoptr(TsLines) simple = ts_lines_simplify(traced, TOLERANCE);
    TsLines *outline = ts_lines_new();
    for (guint i = 0; i < simple->lines->len; i++) {
        const TsLine *line = ts_lines_get(simple, i);
        g_autoptr(GArray) sharp = g_array_new(FALSE, FALSE, sizeof(TsPoint));
        sharpen(sharp, ts_lines_points(simple, line), line->count);
        add_corners(outline, (const TsPoint *)(void *)sharp->data, sharp->len);
    }
    return outline;
}
