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

bool ts_labels_are_flat(const TsRaster *raster, bool lenient)
{
    const TsGrid *grid = &raster->lattice;
    size_t width = grid->n[0], height = grid->n[1], pieces = 0, at = 0;
    g_autoptr(GHashTable) codes = g_hash_table_new(NULL, NULL);
    Runs runs = {0};
    for (size_t row = 0; row < height * grid->n[2]; row++) {
        size_t j = row % height;
        for (size_t i = 0; i < width; i++, at++) {
            bool left = i > 0 && same(raster, at, at - 1);
            bool up = j > 0 && same(raster, at, at - width);
            if (i > 0 && !left)
                count_edge(raster, at, 1, i == width - 1, &runs);
            if (j > 0 && !up)
                count_edge(raster, at, width, j == height - 1, &runs);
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
    bool compact = labels == MOST_COUNTED || pieces <= MOST_PIECES * labels * grid->n[2];
    return runs.ramps * 6 <= runs.edges && runs.singles * 2 <= runs.edges &&
           (lenient || (compact && runs.steps * 4 <= runs.edges * 3));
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
    for (size_t i = 0; i < count; i++) {
        uint32_t code = levels[i] > 0 ? ts_raster_code(raster, i) : 0;
        labels[i] = levels[i] > 0 && code == 0 ? spare : code;
    }
    return labels;
}
