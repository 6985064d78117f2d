#include "io/image/labels.h"

#include <math.h>

#include "io/image/survey.h"

#define MOST_COUNTED 65536
#define MOST_PIECES 32 /* of one label in one slice, on average */

static bool same(const TsRaster *raster, size_t a, size_t b)
{
    float first = raster->values[a], second = raster->values[b];
    return (first == second || (isnan(first) && isnan(second))) &&
           (!raster->codes || raster->codes[a] == raster->codes[b]);
}

/* Whether a stretch of pixels is like those to its left and above. */
static bool is_level(const TsRaster *raster, size_t at, size_t end)
{
    size_t width = raster->lattice.n[0];
    return ts_stretch_repeats(raster->values, at, 1, end) &&
           ts_stretch_repeats(raster->values, at, width, end) &&
           (!raster->codes || (ts_stretch_repeats(raster->codes, at, 1, end) &&
                               ts_stretch_repeats(raster->codes, at, width, end)));
}

/* Along rows and columns. */
typedef struct {
    size_t edges;   /* neighbours that differ */
    size_t steps;   /* by at most 1, as in a smooth ramp */
    size_t singles; /* runs of one pixel, as in noise */
    size_t ramps;   /* singles between their neighbours in value, as on an antialiased edge */
} Runs;

static void count_edge(const TsRaster *raster, size_t at, size_t stride, bool last, Runs *runs)
{
    float before = raster->values[at - stride], value = raster->values[at];
    runs->edges++;
    runs->steps += fabsf(value - before) <= 1 && value < 0x1p24;
    if (last || same(raster, at, at + stride))
        return;
    float after = raster->values[at + stride];
    runs->singles++;
    runs->ramps += (before < value && value < after) || (before > value && value > after);
}

/* Returns whether each label is in few pieces. */
static bool count_runs(const TsRaster *raster, Runs *runs)
{
    const TsGrid *grid = &raster->lattice;
    size_t width = grid->n[0], height = grid->n[1], pieces = 0, at = 0;
    g_autoptr(GHashTable) codes = g_hash_table_new(NULL, NULL);
    for (size_t row = 0; row < height * grid->n[2]; row++) {
        size_t j = row % height;
        for (size_t i = 0; i < width; i++, at++) {
            if (i % TS_STRETCH == 1 && j > 0 && is_level(raster, at, (row + 1) * width)) {
                i += TS_STRETCH - 1;
                at += TS_STRETCH - 1;
                continue;
            }
            bool left = i > 0 && same(raster, at, at - 1);
            bool up = j > 0 && same(raster, at, at - width);
            if (i > 0 && !left)
                count_edge(raster, at, 1, i == width - 1, runs);
            if (j > 0 && !up)
                count_edge(raster, at, width, j == height - 1, runs);
            /* A piece begins where nothing before it, also diagonally, is alike. */
            if (left || up || (j > 0 && i > 0 && same(raster, at, at - width - 1)) ||
                (j > 0 && i < width - 1 && same(raster, at, at - width + 1)))
                continue;
            pieces++;
            if (g_hash_table_size(codes) < MOST_COUNTED)
                g_hash_table_add(codes, GUINT_TO_POINTER(ts_raster_code(raster, at)));
        }
    }
    size_t labels = g_hash_table_size(codes);
    return labels == MOST_COUNTED || pieces <= MOST_PIECES * labels * grid->n[2];
}

bool ts_labels_are_blurred(const TsRaster *raster)
{
    Runs runs = {0};
    count_runs(raster, &runs);
    return runs.ramps * 2 > runs.edges;
}

bool ts_labels_are_flat(const TsRaster *raster, bool lenient)
{
    Runs runs = {0};
    bool compact = count_runs(raster, &runs);
    return runs.ramps * 6 <= runs.edges && runs.singles * 2 <= runs.edges &&
           (lenient || (compact && runs.steps * 4 <= runs.edges * 3));
}

typedef struct {
    size_t area;
    bool meets_next; /* it has a pixel beside one of the next value */
} Band;

static void find_bands(const TsRaster *raster, Band *bands)
{
    const float *values = raster->values;
    size_t width = raster->lattice.n[0], count = ts_grid_count(&raster->lattice);
    for (size_t start = width; start < count; start += width) {
        for (size_t at = start + 1; at < start + width; at++) {
            if (!(values[at] >= 1 && values[at] <= G_MAXUINT16))
                continue;
            float value = floorf(values[at]);
            Band *band = &bands[(int)value];
            if ((at - start) % TS_STRETCH == 1 && is_level(raster, at, start + width)) {
                band->area += TS_STRETCH;
                at += TS_STRETCH - 1;
                continue;
            }
            band->area++;
            float left = floorf(values[at - 1]), up = floorf(values[at - width]);
            band[0].meets_next |= left == value + 1 || up == value + 1;
            band[-1].meets_next |= left == value - 1 || up == value - 1;
        }
    }
}

TsShading ts_labels_find_shading(const TsRaster *raster)
{
    g_autofree Band *bands = g_new0(Band, G_MAXUINT16 + 1);
    find_bands(raster, bands);
    TsShading best = {0}, chain = {.first = 1};
    double total = 0;
    for (int value = 1; value <= G_MAXUINT16; value++) {
        total += (double)bands[value].area;
        chain.share += (double)bands[value].area;
        chain.length++;
        if (bands[value].meets_next)
            continue;
        if (chain.length > 2 && chain.share > best.share)
            best = chain;
        chain = (TsShading){.first = value + 1};
    }
    best.share /= fmax(total, 1);
    return best;
}

bool ts_labels_have_middle(const TsRaster *raster, float low, float high)
{
    size_t width = raster->lattice.n[0];
    for (size_t at = width; at + width < ts_grid_count(&raster->lattice); at++)
        if (raster->values[at] > low && raster->values[at] < high && same(raster, at, at - 1) &&
            same(raster, at, at + 1) && same(raster, at, at - width) &&
            same(raster, at, at + width))
            return true;
    return false;
}

uint32_t ts_labels_on_border(const TsRaster *raster, double *share)
{
    /* Boyer and Moore's majority vote. */
    g_autoptr(GArray) border = ts_survey_border(&raster->lattice);
    uint32_t leader = 0;
    size_t lead = 0, count = 0;
    for (guint i = 0; i < border->len; i++) {
        uint32_t code = ts_raster_code(raster, g_array_index(border, size_t, i));
        leader = lead ? leader : code;
        lead = code == leader ? lead + 1 : lead - 1;
    }
    for (guint i = 0; i < border->len; i++)
        count += ts_raster_code(raster, g_array_index(border, size_t, i)) == leader;
    *share = (double)count / MAX(border->len, 1);
    return leader;
}

bool ts_labels_fit(const TsRaster *raster, float high)
{
    /* The largest that fit are rounded up to 2^32 as floats, and have a code. */
    for (size_t i = 0; high >= 0x1p32F && i < ts_grid_count(&raster->lattice); i++)
        if (raster->values[i] >= 0x1p32F && ts_raster_code(raster, i) == 0)
            return false;
    return true;
}

uint32_t *ts_labels_new(const TsRaster *raster, const float *levels, GError **error)
{
    size_t count = ts_grid_count(&raster->lattice), outside = 0;
    uint32_t *labels = ts_check_memory((double)count * sizeof(uint32_t), error)
                           ? ts_alloc(count, sizeof(uint32_t), error)
                           : NULL;
    if (!labels)
        return NULL;
    while (outside < count && levels[outside] > 0)
        outside++;
    uint32_t spare = outside < count ? ts_raster_code(raster, outside) : 0;
    if (spare == 0) /* black on a transparent black */
        spare = raster->codes && raster->coding != TS_CODES_NUMBERS ? 1 << 24 : 1;
    const void *source = raster->codes ? (const void *)raster->codes : raster->values;
    for (size_t i = 0; i < count; i++) {
        uint32_t code = levels[i] > 0 ? ts_raster_code(raster, i) : 0;
        uint32_t label = labels[i] = levels[i] > 0 && code == 0 ? spare : code;
        for (; i % TS_STRETCH == 0 && ts_stretch_repeats(levels, i + 1, 1, count) &&
               ts_stretch_repeats(source, i + 1, 1, count);
             i += TS_STRETCH)
            for (size_t k = 1; k <= TS_STRETCH; k++)
                labels[i + k] = label;
    }
    return labels;
}
