/* A field as an 8- or 16-bit grey texture, the right way up. */
#include <math.h>
#include <png.h>

#include "core/base/number.h"
#include "io/base/writer.h"

/* By default a field with both signs has zero at middle grey, where shaders look for the edge. */
static void choose_range(const TsFieldData *field, double range[2])
{
    if (field->options->has_range) {
        range[0] = field->options->range[0];
        range[1] = field->options->range[1];
        return;
    }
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

static bool write_image(png_structp png, png_infop info, const TsFieldData *field, guint8 *row,
                        GError **error)
{
    int width = field->grid->n[0], height = field->grid->n[1];
    bool wide = field->options->depth == 16;
    double range[2], white = wide ? 65535 : 255;
    choose_range(field, range);
    g_autofree char *note =
        g_strjoin(",", ts_number_text(range[0]).text, ts_number_text(range[1]).text, NULL);
    png_text texts[] = {
        {.compression = PNG_TEXT_COMPRESSION_NONE, .key = (char *)"Range", .text = note},
        {.compression = PNG_TEXT_COMPRESSION_NONE,
         .key = (char *)"Field",
         .text = (char *)field->info->name}};

    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_IHDR(png, info, width, height, wide ? 16 : 8, PNG_COLOR_TYPE_GRAY, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_text(png, info, texts, G_N_ELEMENTS(texts));
    png_write_info(png, info);
    for (int y = 0; y < height; y++) {
        if (!ts_task_check(field->task, error))
            return false;
        const double *values =
            field->values + (size_t)width * (field->frame->y_down ? y : height - 1 - y);
        guint8 *out = row;
        for (int x = 0; x < width; x++) {
            double share = (values[x] - range[0]) / (range[1] - range[0]);
            /* −0, the outside of a clamped signed field, rounds down from middle grey. */
            double nudge = values[x] == 0 && signbit(values[x]) ? -1e-6 : 0;
            int level = (int)round(fmin(fmax(share, 0), 1) * white + nudge);
            if (wide)
                *out++ = (guint8)(level >> 8);
            *out++ = (guint8)level;
        }
        png_write_row(png, row);
    }
    png_write_end(png, NULL);
    return true;
}

static bool fail_memory(GError **error)
{
    return ts_fail(error, TS_ERROR_LIMIT, _("There is not enough memory."));
}

static bool write_guarded(png_structp png, png_infop info, const TsFieldData *field, guint8 *row,
                          GError **error)
{
    if (setjmp(png_jmpbuf(png)))
        return fail_memory(error);
    return write_image(png, info, field, row, error);
}

bool ts_write_png(const TsFieldData *field, FILE *stream, GError **error)
{
    const TsWriteOptions *options = field->options;
    if (options->depth != 0 && options->depth != 8 && options->depth != 16)
        return ts_fail(error, TS_ERROR_USAGE, _("A texture's depth must be 8 or 16."));
    if (options->has_range && options->range[0] == options->range[1])
        return ts_fail(error, TS_ERROR_USAGE, _("The two ends of a texture's range must differ."));

    g_autofree guint8 *row = g_malloc_n(field->grid->n[0], 2);
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, stream);
    bool done = info ? write_guarded(png, info, field, row, error) : fail_memory(error);
    png_destroy_write_struct(&png, &info);
    return done;
}
