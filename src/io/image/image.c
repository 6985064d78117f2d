#include "io/image/image.h"

#include <math.h>
#include <string.h>

typedef GObjectClass TsImageClass;
GType ts_image_get_type(void);
G_DEFINE_TYPE(TsImage, ts_image, G_TYPE_OBJECT)

static void finalize(GObject *object)
{
    TsImage *image = (TsImage *)object;
    ts_raster_release(image->raster);
    g_clear_pointer(&image->made, g_bytes_unref);
    G_OBJECT_CLASS(ts_image_parent_class)->finalize(object);
}

static void ts_image_class_init(TsImageClass *class)
{
    class->finalize = finalize;
}

static void ts_image_init(G_GNUC_UNUSED TsImage *image)
{
}

TsImage *ts_image_new(TsRaster *shared)
{
    TsImage *image = g_object_new(ts_image_get_type(), NULL);
    image->raster = g_atomic_rc_box_acquire(shared);
    return image;
}

static bool needs_codes(const TsRaster *raster)
{
    if (raster->coding != TS_CODES_NUMBERS)
        return raster->coloured && !raster->lossy;
    bool large = false;
    for (size_t i = 0, count = ts_grid_count(&raster->lattice); !large && i < count; i++)
        large = raster->codes[i] > 1 << 24;
    return large;
}

TsRaster *ts_raster_share(TsRaster *raster)
{
    if (raster->codes && !needs_codes(raster))
        g_clear_pointer(&raster->codes, g_free);
    TsRaster *shared = g_atomic_rc_box_dup(sizeof *raster, raster);
    raster->values = raster->alpha = NULL;
    raster->codes = NULL;
    return shared;
}

static void clear_raster(void *raster)
{
    ts_raster_clear(raster);
}

void ts_raster_release(TsRaster *shared)
{
    g_atomic_rc_box_release_full(shared, clear_raster);
}

void ts_image_histogram(const TsImage *image, size_t counts[TS_IMAGE_BINS])
{
    memset(counts, 0, TS_IMAGE_BINS * sizeof *counts);
    double scale = TS_IMAGE_BINS / fmax(image->high - image->low, 1e-300);
    for (size_t i = 0, count = ts_grid_count(&image->lattice); i < count; i++)
        if (image->values[i] >= image->low && image->values[i] <= image->high)
            counts[MIN((int)((image->values[i] - image->low) * scale), TS_IMAGE_BINS - 1)]++;
}

void ts_image_apply_options(TsReadOptions *options, const TsReadOptions *changes)
{
    if (changes->foreground)
        options->foreground = changes->foreground;
    if (changes->has_threshold) {
        options->has_threshold = true;
        options->threshold = changes->threshold;
    }
    if (changes->lighting)
        options->lighting = changes->lighting;
    if (changes->pixel_size[0] > 0)
        memcpy(options->pixel_size, changes->pixel_size, sizeof options->pixel_size);
    options->expect_labels |= changes->expect_labels;
}

void ts_image_describe(TsImage *image, TsInput *input)
{
    input->used = image->used;
    input->value_low = image->low;
    input->value_high = image->high;
    g_set_object(&input->image, image);
}
