#include "io/speed.h"

#include "core/base/limit.h"
#include "core/fields/geodesics.h"
#include "io/image/image.h"
#include "io/read.h"

static bool give_speed(TsScene *scene, const TsInput *input, GError **error)
{
    if (!input->image)
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The speed must be an image or an array with the grid's shape."));
    const TsRaster *raster = input->image->raster;
    const TsGrid *lattice = &raster->lattice;
    g_autofree double *speeds = ts_alloc(ts_grid_count(lattice), sizeof *speeds, error);
    if (!speeds)
        return false;
    /* A picture lies as the shape is shown, and an array as `compute` writes it. */
    bool is_picture = g_strv_contains(
        (const char *const[]){"png", "jpeg", "gif", "bmp", "pnm", "webp", NULL}, input->format);
    bool flips = is_picture && !ts_scene_shape(scene)->frame.y_down;
    size_t width = lattice->n[0], rows = ts_grid_count(lattice) / width;
    for (size_t row = 0; row < rows; row++)
        for (size_t i = 0; i < width; i++)
            speeds[(flips ? rows - 1 - row : row) * width + i] = raster->values[row * width + i];
    return ts_scene_set_speed(scene, lattice->dim, lattice->n, speeds, error);
}

bool ts_speed_read(TsScene *scene, const char *path, TsTask *task, GError **error)
{
    /* Only the pixels are wanted, so cut no shape from them. */
    TsReadOptions options = {TS_FOREGROUND_LIGHT, .has_threshold = true, .threshold = G_MAXFLOAT,
                             .lighting = TS_LIGHTING_EVEN, .allow_empty = true};
    g_autoptr(TsInput) input = ts_read_file(path, &options, task, error);
    if (!input)
        return false;
    if (give_speed(scene, input, error))
        return true;
    g_autofree char *name = g_filename_display_name(path);
    g_prefix_error(error, "%s: ", name);
    return false;
}
