#include "io/image/texture.h"

#include <math.h>

#include "core/base/number.h"

/* By default a field with both signs has zero at middle grey, where shaders look for the edge. */
static void choose_range(const TsFieldData *field, double range[2])
{
    ts_value_range(field->values, ts_grid_count(field->grid), range);
    if (field->info->is_mask || range[0] > range[1]) {
        range[0] = 0;
        range[1] = 1;
    } else if (field->info->is_signed ||
               (range[0] < 0 && range[1] > 0 && field->info != ts_field_info(TS_FIELD_DISTANCE))) {
        range[1] = fmax(fabs(range[0]), fabs(range[1]));
        range[0] = -range[1];
    }
    if (range[0] == range[1])
        range[1] = range[0] + fmax(fabs(range[0]), 1);
}

/* Each level is the label itself. */
static bool plan_labels(const TsFieldData *field, TsTexture *texture, GError **error)
{
    ts_value_range(field->values, ts_grid_count(field->grid), texture->range);
    double greatest = texture->range[1];
    if (field->options->depth == 0 && greatest > G_MAXUINT8)
        texture->white = G_MAXUINT16;
    texture->range[0] = 0;
    texture->range[1] = texture->white;
    return greatest <= texture->white ||
           ts_fail(error, TS_ERROR_USAGE,
                   _("The label %.0f does not fit a PNG of %d bits. Write it as .tif or .npy."),
                   greatest, texture->white > G_MAXUINT8 ? 16 : 8);
}

bool ts_texture_plan(const TsFieldData *field, TsTexture *texture, GError **error)
{
    const TsWriteOptions *options = field->options;
    if (options->depth != 0 && options->depth != 8 && options->depth != 16)
        return ts_fail(error, TS_ERROR_USAGE, _("A texture's depth must be 8 or 16."));
    if (options->has_range && options->range[0] == options->range[1])
        return ts_fail(error, TS_ERROR_USAGE, _("The two ends of a texture's range must differ."));
    *texture = (TsTexture){{options->range[0], options->range[1]},
                           options->depth == 16 ? G_MAXUINT16 : G_MAXUINT8,
                           .is_signed = field->info->is_signed};
    for (size_t i = 0; texture->is_signed && !texture->banded && i < ts_grid_count(field->grid);
         i++)
        texture->banded = field->values[i] == 0 && signbit(field->values[i]);
    if (!options->has_range && field->info->is_label)
        return plan_labels(field, texture, error);
    if (!options->has_range)
        choose_range(field, texture->range);
    return true;
}

static double place_of(const TsTexture *texture, double value)
{
    return (value - texture->range[0]) / (texture->range[1] - texture->range[0]) * texture->white;
}

int ts_texture_level(const TsTexture *texture, double value)
{
    double place = place_of(texture, value), level = round(place);
    if (texture->is_signed && !isnan(value)) {
        double zero = place_of(texture, 0);
        bool above = !signbit(value) == (texture->range[1] > texture->range[0]);
        double first_above = texture->banded ? floor(zero) + 1 : ceil(zero);
        if (zero > 0 && zero < texture->white)
            level = above ? fmax(level, first_above) : fmin(level, ceil(zero) - 1);
    }
    return (int)fmin(fmax(level, 0), texture->white);
}

void ts_texture_recognise(const char *range, const char *field, const char *inside,
                          TsReader *reader, TsRaster *raster)
{
    TsTexture texture = {.white = (int)raster->full_scale};
    TsField known;
    if (!range || !field || raster->codes || ts_parse_numbers(range, texture.range, 2) != 2 ||
        texture.range[0] == texture.range[1] || !ts_field_parse(field, &known, NULL))
        return;
    const TsFieldInfo *info = ts_field_info(known);
    if (info->is_label) {
        raster->labelled = true;
        return;
    }
    bool by_half = info->is_mask || known == TS_FIELD_WINDING;
    double threshold = place_of(&texture, by_half ? 0.5 : 0);
    if ((by_half || info->is_signed) && threshold >= 0 && threshold <= texture.white) {
        if (threshold > 0 && threshold == floor(threshold))
            threshold -= 1e-6; /* a level on zero counts as above it */
        /* Older textures do not name their sign. */
        bool negative = g_strcmp0(inside, "negative") == 0;
        bool light = negative != (texture.range[1] > texture.range[0]);
        TsForeground side = light ? TS_FOREGROUND_LIGHT : TS_FOREGROUND_DARK;
        raster->level = (TsLevel){true, threshold, inside || by_half ? side : TS_FOREGROUND_AUTO,
                                  .hard = info->is_mask};
    } else if (!reader->options->has_threshold) {
        ts_notices_add(reader->input->notices, TS_NO_REMEDY,
                       _("The image is a texture of “%s” that does not show where the outline was, "
                         "so it was read as any other picture. Choose a level with --threshold."),
                       info->name);
    }
}
