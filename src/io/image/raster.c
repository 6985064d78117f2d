#include "io/image/raster.h"

#include <string.h>

void ts_raster_clear(TsRaster *raster)
{
    g_clear_pointer(&raster->values, g_free);
    g_clear_pointer(&raster->alpha, g_free);
}

bool ts_raster_init(TsRaster *raster, int dim, double nx, double ny, double nz, double full_scale,
                    bool has_alpha, GError **error)
{
    if (nx < 1 || ny < 1 || nz < 1)
        return ts_fail(error, TS_ERROR_INVALID, _("The image has no pixels."));
    double count = nx * ny * nz;
    if (!ts_check_pixels(count, error) ||
        !ts_check_memory(count * sizeof(float) * (has_alpha ? 2 : 1), error))
        return false;
    raster->lattice = ts_grid_unit(dim, (int)nx, (int)ny, (int)nz);
    raster->frame = (TsFrame){.y_down = true, .units = "px"};
    raster->full_scale = full_scale;
    raster->values = ts_alloc((size_t)count, sizeof(float), error);
    if (raster->values && has_alpha)
        raster->alpha = ts_alloc((size_t)count, sizeof(float), error);
    return raster->values && (raster->alpha || !has_alpha);
}

static bool orient_channel(const TsGrid *grid, float **channel, int orientation, GError **error)
{
    if (!*channel)
        return true;
    float *turned = ts_alloc(ts_grid_count(grid), sizeof(float), error);
    if (!turned)
        return false;
    bool flip_x = orientation == 2 || orientation == 3 || orientation >= 7;
    bool flip_y = orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
    size_t width = grid->n[0], height = grid->n[1];
    const float *in = *channel;
    for (int k = 0; k < grid->n[2]; k++) {
        float *plane = turned + k * width * height;
        for (size_t j = 0; j < height; j++) {
            for (size_t i = 0; i < width; i++) {
                size_t x = flip_x ? width - 1 - i : i, y = flip_y ? height - 1 - j : j;
                plane[orientation >= 5 ? x * height + y : y * width + x] = *in++;
            }
        }
    }
    g_free(*channel);
    *channel = turned;
    return true;
}

bool ts_raster_orient(TsRaster *raster, int orientation, GError **error)
{
    if (orientation < 2 || orientation > 8)
        return true;
    TsGrid stored = raster->lattice;
    for (int axis = 0; orientation >= 5 && axis < 2; axis++) {
        raster->lattice.n[axis] = stored.n[1 - axis];
        raster->lattice.spacing[axis] = stored.spacing[1 - axis];
    }
    return orient_channel(&stored, &raster->values, orientation, error) &&
           orient_channel(&stored, &raster->alpha, orientation, error);
}

void ts_raster_calibrate(TsRaster *raster, TsReader *reader)
{
    const double *given = reader->options->pixel_size;
    double *used = reader->input->used.pixel_size;
    for (int axis = 0; axis < raster->lattice.dim; axis++) {
        if (given[axis] > 0)
            raster->lattice.spacing[axis] = given[axis];
        if (given[axis] > 0 && given[axis] != 1 && g_str_equal(raster->frame.units, "px"))
            raster->frame.units[0] = '\0';
        used[axis] = raster->lattice.spacing[axis];
    }
    if (!raster->calibrated || given[0] > 0)
        return;
    g_autofree char *value = ts_pixel_size_text(used);
    g_autoptr(GString) size = g_string_new(NULL);
    for (int axis = 0; axis < raster->lattice.dim; axis++)
        g_string_append_printf(size, "%s%g", axis ? " × " : "", used[axis]);
    if (*raster->frame.units)
        g_string_append_printf(size, " %s", raster->frame.units);
    ts_reader_guess(reader, "pixel-size", value, _("The file gives pixels of %s."), size->str);
}

bool ts_fail_damaged(GError **error, const char *format, const char *reason)
{
    if (!reason || !*reason)
        return ts_fail(error, TS_ERROR_INVALID, _("The %s image is damaged or cut short."), format);
    g_autofree char *valid = g_utf8_make_valid(reason, -1);
    return ts_fail(error, TS_ERROR_INVALID, _("The %s image is damaged or cut short (%s)."), format,
                   valid);
}
