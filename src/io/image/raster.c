#include "io/image/raster.h"

#include <string.h>

#include "io/base/binary.h"

#define ORIENTATION_TAG 0x112
#define LONG_TYPE 4 /* which some writers use in place of a short */

void ts_raster_clear(TsRaster *raster)
{
    g_clear_pointer(&raster->values, g_free);
    g_clear_pointer(&raster->alpha, g_free);
    g_clear_pointer(&raster->codes, g_free);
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

bool ts_raster_add_codes(TsRaster *raster, TsCodes coding, GError **error)
{
    size_t count = ts_grid_count(&raster->lattice);
    raster->coding = coding;
    if (ts_check_memory((double)count * sizeof(uint32_t), error))
        raster->codes = ts_alloc0(count, sizeof(uint32_t), error);
    return raster->codes != NULL;
}

/* EXIF is a TIFF directory: a count, then entries of 12 bytes. */
int ts_exif_orientation(const guint8 *data, size_t size)
{
    if (size >= 6 && memcmp(data, "Exif\0", 6) == 0) {
        data += 6;
        size -= 6;
    }
    if (size < 10 || (memcmp(data, "II*\0", 4) != 0 && memcmp(data, "MM\0*", 4) != 0))
        return 1;
    bool big_endian = data[0] == 'M';
    guint64 at = ts_load_bits(data + 4, 4, big_endian) + 2;
    guint64 count = at <= size ? ts_load_bits(data + at - 2, 2, big_endian) : 0;
    for (; count > 0 && at + 12 <= size; count--, at += 12)
        if (ts_load_bits(data + at, 2, big_endian) == ORIENTATION_TAG)
            return (int)MIN(
                ts_load_bits(data + at + 8,
                             ts_load_bits(data + at + 2, 2, big_endian) == LONG_TYPE ? 4 : 2,
                             big_endian),
                9);
    return 1;
}

/* Turns an array of 4-byte items in place. */
static bool orient_channel(const TsGrid *grid, void *channel, int orientation, GError **error)
{
    if (!channel)
        return true;
    size_t width = grid->n[0], height = grid->n[1];
    g_autofree guint8 *stored = ts_alloc(width * height, 4, error);
    if (!stored)
        return false;
    bool flip_x = orientation == 2 || orientation == 3 || orientation >= 7;
    bool flip_y = orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
    for (int k = 0; k < grid->n[2]; k++) {
        guint8 *plane = (guint8 *)channel + k * width * height * 4;
        const guint8 *in = memcpy(stored, plane, width * height * 4);
        for (size_t j = 0; j < height; j++) {
            for (size_t i = 0; i < width; i++, in += 4) {
                size_t x = flip_x ? width - 1 - i : i, y = flip_y ? height - 1 - j : j;
                memcpy(plane + 4 * (orientation >= 5 ? x * height + y : y * width + x), in, 4);
            }
        }
    }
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
    return orient_channel(&stored, raster->values, orientation, error) &&
           orient_channel(&stored, raster->codes, orientation, error) &&
           orient_channel(&stored, raster->alpha, orientation, error);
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

bool ts_reader_pick_channel(TsReader *reader, int count, int *channel, GError **error)
{
    TsInput *input = reader->input;
    *channel = reader->options->has_channel ? reader->options->channel : 0;
    if (*channel >= MAX(count, 1))
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The file has no channel %d. They count from 0, and its last is %d."),
                       *channel, MAX(count - 1, 0));
    input->used.has_channel = count > 1;
    input->used.channel = *channel;
    input->n_channels = count > 1 ? count : 0;
    if (count > 1 && !reader->options->has_channel)
        ts_notices_add(input->notices, (TsRemedy){"channel", "1", _("Read the next channel")},
                       _("The file has %d channels, and only the first was read."), count);
    return true;
}

bool ts_reader_pick_time(TsReader *reader, int count, int *time, GError **error)
{
    TsInput *input = reader->input;
    *time = reader->options->has_time ? reader->options->time : 0;
    if (*time >= MAX(count, 1))
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The file has no time point %d. They count from 0, and its last is %d."),
                       *time, MAX(count - 1, 0));
    input->used.has_time = count > 1;
    input->used.time = *time;
    input->n_times = count > 1 ? count : 0;
    if (count > 1 && !reader->options->has_time)
        ts_notices_add(input->notices, (TsRemedy){"time", "1", _("Read the next time point")},
                       _("The file has %d time points, and only the first was read."), count);
    return true;
}

bool ts_reader_pick_plane(TsReader *reader, int n_channels, int n_times, int *channel, int *time,
                          GError **error)
{
    return ts_reader_pick_channel(reader, n_channels, channel, error) &&
           ts_reader_pick_time(reader, n_times, time, error);
}

bool ts_fail_damaged(GError **error, const char *format, const char *reason)
{
    if (!reason || !*reason)
        return ts_fail(error, TS_ERROR_INVALID, _("The %s image is damaged or cut short."), format);
    g_autofree char *valid = g_utf8_make_valid(reason, -1);
    return ts_fail(error, TS_ERROR_INVALID, _("The %s image is damaged or cut short (%s)."), format,
                   valid);
}
