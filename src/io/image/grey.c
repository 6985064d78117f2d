#include "io/image/grey.h"

#include <math.h>

#include "io/image/survey.h"

static bool is_opaque(const TsRaster *raster)
{
    size_t count = ts_grid_count(&raster->lattice);
    return raster->alpha[0] == (raster->full_scale > 0 ? raster->full_scale : 1) &&
           memcmp(raster->alpha, raster->alpha + 1, (count - 1) * sizeof(float)) == 0;
}

/* Alpha is the shape when a real part of the image is see-through, or nothing else varies. */
static bool alpha_is_shape(const TsRaster *raster)
{
    size_t count = ts_grid_count(&raster->lattice), clear = 0;
    float half = ts_survey_range(raster->alpha, NULL, count).high / 2;
    for (size_t i = 0; i < count; i++)
        clear += raster->alpha[i] <= half;
    if (clear == 0)
        return false;
    return clear >= count / 4 ||
           ts_survey_border_above(&raster->lattice, raster->alpha, half) < 0.5 ||
           ts_survey_range(raster->values, raster->alpha, count).n_values <= 1;
}

/* Lays the image over the background's value, so that see-through pixels are never the shape. */
static void flatten_alpha(const TsRaster *raster, TsForeground foreground, float *grey)
{
    size_t count = ts_grid_count(&raster->lattice);
    TsValueRange range = ts_survey_range(raster->values, raster->alpha, count);
    double opaque = raster->full_scale > 0 ? raster->full_scale : 1;
    if (foreground == TS_FOREGROUND_LABELS)
        range.low = 0;
    bool on_light = foreground == TS_FOREGROUND_DARK;
    if (foreground == TS_FOREGROUND_AUTO)
        on_light = ts_survey_border_above(&raster->lattice, raster->values,
                                          ((double)range.low + range.high) / 2) > 0.5;
    double background = on_light ? range.high : range.low;
    if (range.n_values <= 1 && foreground != TS_FOREGROUND_AUTO)
        background = on_light ? opaque : 0;
    for (size_t i = 0; i < count; i++)
        grey[i] =
            (float)(background + (raster->values[i] - background) * raster->alpha[i] / opaque);
}

bool ts_grey_choose(const TsRaster *raster, TsForeground *foreground, TsRaster *grey, float **made,
                    GError **error)
{
    *grey = *raster;
    grey->alpha = NULL;
    if (!raster->alpha)
        return *foreground != TS_FOREGROUND_ALPHA ||
               ts_fail(error, TS_ERROR_INVALID,
                       _("The image has no transparency. Choose a light or dark foreground."));
    if (*foreground != TS_FOREGROUND_ALPHA && is_opaque(raster))
        return true;
    if (*foreground == TS_FOREGROUND_AUTO && alpha_is_shape(raster))
        *foreground = TS_FOREGROUND_ALPHA;
    if (*foreground == TS_FOREGROUND_ALPHA) {
        grey->values = raster->alpha;
        grey->codes = NULL;
        return true;
    }
    grey->values = *made = ts_alloc(ts_grid_count(&raster->lattice), sizeof(float), error);
    if (*made)
        flatten_alpha(raster, *foreground, *made);
    return *made != NULL;
}
