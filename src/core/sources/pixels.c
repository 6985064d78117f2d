#include "core/sources/pixels.h"

#include "core/geometry/contour-level.h"

#define BAND 65536 /* pixels that a thread takes at a time */
#define BATCH 1024

typedef struct {
    uint16_t *found; /* from the band's first pixel */
    size_t count, first_source;
    TsBounds bounds;
} Band;

typedef struct {
    const TsShape *shape;
    const double *offset;
    bool filled;
    Band *bands;
    TsSources *sources;
} Search;

/* A pixel is the nearer one to a crossing if a neighbour on the other side is farther from 0. A tie
 * goes to the inside. */
static void mark_nearer(const float *own, const float *const around[6], int count,
                        uint8_t *restrict marks)
{
    const float *a = around[0], *b = around[1], *c = around[2];
    const float *d = around[3], *e = around[4], *f = around[5];
    for (int i = 0; i < count; i++) {
        float mirror = -own[i];
        int higher = (a[i] > mirror) + (b[i] > mirror) + (c[i] > mirror) + (d[i] > mirror) +
                     (e[i] > mirror) + (f[i] > mirror);
        marks[i] = higher != (own[i] > 0 ? 6 : 0);
    }
}

static bool is_nearer(const TsShape *shape, const int node[3], const float *own)
{
    bool inside = *own > 0;
    ptrdiff_t stride = 1;
    for (int axis = 0; axis < ts_axes(shape->dim); stride *= shape->lattice.n[axis++]) {
        for (int step = -1; step <= 1; step += 2) {
            bool beyond = node[axis] + step < 0 || node[axis] + step >= shape->lattice.n[axis];
            if (beyond ? inside && !shape->open_border : (own[step * stride] > -*own) != inside)
                return true;
        }
    }
    return false;
}

/* Marks pixels that follow one another, and returns how many. They are all in one slice and all in
 * its first row, its last, or neither, so that their neighbours lie at the same offsets. */
static int mark_batch(const Search *search, size_t start, size_t end, uint8_t *marks)
{
    const TsShape *shape = search->shape;
    const int *n = shape->lattice.n;
    const float *own = shape->levels + start, *around[6];
    int node[3];
    ts_grid_node(&shape->lattice, start, node);
    size_t rows = node[1] == 0 || node[1] == n[1] - 1 ? 1 : n[1] - 1 - node[1];
    int count = (int)MIN(MIN(end - start, BATCH), rows * n[0] - node[0]);
    /* The image's very first and last pixels are batches of their own. */
    size_t left = ts_grid_count(&shape->lattice) - 1 - start;
    count = start == 0 || left == 0 ? 1 : (int)MIN((size_t)count, left);

    bool all = search->filled;
    ptrdiff_t stride = 1;
    for (int axis = 0; axis < 3; stride *= n[axis++]) {
        for (int up = 0; up < 2; up++) {
            bool beyond = axis == 0 ? (up ? left : start) == 0 : node[axis] == up * (n[axis] - 1);
            around[2 * axis + up] = beyond ? own : up ? own + stride : own - stride;
            all |= beyond && axis > 0 && axis < shape->dim && !shape->open_border;
        }
    }
    if (search->filled)
        memset(marks, 0, count);
    else
        mark_nearer(own, around, count, marks);
    for (int i = 0; all && i < count; i++)
        marks[i] |= own[i] > 0;
    /* The ends of a row took each other for neighbours. */
    for (int first = -node[0]; !search->filled && first < count; first += n[0], node[1]++) {
        for (int side = 0; side < 2; side++) {
            int i = first + (node[0] = side * (n[0] - 1));
            if (i >= 0 && i < count)
                marks[i] = is_nearer(shape, node, own + i);
        }
    }
    return count;
}

static void search_band(size_t start, size_t end, void *data)
{
    const Search *search = data;
    Band *band = &search->bands[start / BAND];
    g_autofree uint16_t *found = g_new(uint16_t, BAND);
    size_t total = 0;
    for (size_t at = start, count; at < end; at += count) {
        uint8_t marks[BATCH];
        count = mark_batch(search, at, end, marks);
        for (size_t i = 0; (i = ts_skip_zeros(marks, i, count)) < count;) {
            for (size_t stop = MIN(i + 16, count); i < stop; i++) {
                found[total] = (uint16_t)(at - start + i);
                total += marks[i];
            }
        }
    }
    band->found = g_memdup2(found, total * sizeof *found);
    band->count = total;
}

static void place_band(size_t index, G_GNUC_UNUSED int worker, void *data)
{
    const Search *search = data;
    Band *band = &search->bands[index];
    uint32_t width = search->shape->lattice.n[0], height = search->shape->lattice.n[1];
    TsBounds bounds = ts_bounds_empty();
    for (size_t i = 0; i < band->count; i++) {
        uint32_t pixel = (uint32_t)index * BAND + band->found[i], row = pixel / width;
        uint32_t node[3] = {pixel % width, row % height, row / height};
        for (int axis = 0; axis < 3; axis++) {
            double at = search->offset[axis] + node[axis];
            search->sources->at[axis][band->first_source + i] = at;
            bounds.low[axis] = MIN(bounds.low[axis], at);
            bounds.high[axis] = MAX(bounds.high[axis], at);
        }
    }
    band->bounds = bounds;
}

TsSources *ts_sources_from_pixels(const TsShape *shape, const double offset[3], bool filled,
                                  TsTask *task, GError **error)
{
    size_t pixels = ts_grid_count(&shape->lattice), n_bands = (pixels + BAND - 1) / BAND, count = 0;
    g_autofree Band *bands = g_new0(Band, n_bands);
    Search search = {shape, offset, filled, bands, NULL};
    ts_parallel_ranges(task, pixels, BAND, search_band, &search);
    for (size_t i = 0; i < n_bands; count += bands[i++].count)
        bands[i].first_source = count;
    g_autoptr(TsSources) sources = search.sources =
        ts_task_check(task, error) ? ts_sources_allocate(count, error) : NULL;
    if (sources)
        ts_parallel_for(task, n_bands, place_band, &search);
    for (const Band *band = bands; band < bands + n_bands; band++) {
        if (sources && band->count) {
            ts_bounds_add(&sources->bounds, band->bounds.low);
            ts_bounds_add(&sources->bounds, band->bounds.high);
        }
        g_free(band->found);
    }
    return sources && ts_task_check(task, error) ? g_steal_pointer(&sources) : NULL;
}
