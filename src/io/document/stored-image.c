#include "io/document/stored-image.h"

#include <math.h>

#include "io/image/foreground.h"

static const char *const codings[] = {
    [TS_CODES_NUMBERS] = "numbers", [TS_CODES_COLOURS] = "colours", [TS_CODES_INDICES] = "indices"};

static const struct {
    const char *name;
    size_t offset;
} flags[] = {{"coloured", offsetof(TsRaster, coloured)},
             {"lossy", offsetof(TsRaster, lossy)},
             {"labelled", offsetof(TsRaster, labelled)}};

/* The bytes that each value needs: 1 or 2 for small whole numbers, and else those of a float. */
static int size_needed(const float *values, size_t count)
{
    int size = 1;
    for (size_t i = 0; i < count; i++) {
        if (!(values[i] >= 0 && values[i] <= G_MAXUINT16) || values[i] != (float)(int)values[i])
            return 4;
        size = values[i] > G_MAXUINT8 ? 2 : size;
    }
    return size;
}

static bool set_channel(JsonObject *parent, const char *name, const float *values, size_t count,
                        GError **error)
{
    JsonObject *object = ts_document_add_object(parent, name);
    int size = size_needed(values, count);
    json_object_set_int_member(object, "bytes", size);
    if (size == 4)
        return ts_document_set_array(object, "data", values, count, 4, error);
    g_autofree void *narrow = ts_alloc(count, size, error);
    for (size_t i = 0; narrow && i < count; i++) {
        if (size == 1)
            ((guint8 *)narrow)[i] = (guint8)values[i];
        else
            ((guint16 *)narrow)[i] = (guint16)values[i];
    }
    return narrow && ts_document_set_array(object, "data", narrow, count, size, error);
}

static float *get_channel(JsonNode *parent, const char *name, size_t count, TsTask *task,
                          GError **error)
{
    JsonNode *object = ts_json_member(parent, name);
    double size = ts_json_number(ts_json_member(object, "bytes"));
    if (size != 1 && size != 2 && size != 4) {
        ts_fail_member(name, error);
        return NULL;
    }
    g_autofree void *stored =
        ts_document_get_pixels(object, "data", (size_t)size, count, task, error);
    if (!stored || size == 4)
        return g_steal_pointer(&stored);
    float *values = ts_alloc(count, sizeof(float), error);
    for (size_t i = 0; values && i < count; i++)
        values[i] = size == 1 ? (float)((guint8 *)stored)[i] : (float)((guint16 *)stored)[i];
    return values;
}

/* The options that a reader has already applied to the pixels are left out. */
static TsReadOptions cutting_options(const TsReadOptions *options)
{
    TsReadOptions cutting = {0};
    ts_image_apply_options(&cutting, options);
    return cutting;
}

static void set_level(JsonObject *parent, const TsLevel *level)
{
    JsonObject *object = ts_document_add_object(parent, "level");
    json_object_set_double_member(object, "threshold", level->threshold);
    json_object_set_string_member(object, "side", ts_foreground_name(level->side));
    json_object_set_boolean_member(object, "hard", level->hard);
}

static TsLevel get_level(JsonNode *parent)
{
    JsonNode *object = ts_json_member(parent, "level");
    double threshold = ts_json_number(ts_json_member(object, "threshold"));
    TsLevel level = {isfinite(threshold), threshold,
                     .hard = ts_json_is(ts_json_member(object, "hard"), true)};
    for (TsForeground side = TS_FOREGROUND_LIGHT; side <= TS_FOREGROUND_DARK; side++)
        if (g_strcmp0(ts_json_string(ts_json_member(object, "side")), ts_foreground_name(side)) ==
            0)
            level.side = side;
    return level;
}

bool ts_document_set_image(JsonObject *root, const TsImage *image, GError **error)
{
    const TsRaster *raster = image->raster;
    JsonObject *object = ts_document_add_object(root, "image");
    TsReadOptions given = cutting_options(&image->given), used = cutting_options(&image->used);
    ts_document_set_options(object, "given", &ts_read_table, &given);
    ts_document_set_options(object, "used", &ts_read_table, &used);
    json_object_set_boolean_member(object, "expect-labels", given.expect_labels);
    ts_document_set_frame(object, &raster->frame);
    ts_document_set_lattice(object, &raster->lattice);
    json_object_set_double_member(object, "white", raster->full_scale);
    for (size_t i = 0; i < G_N_ELEMENTS(flags); i++)
        json_object_set_boolean_member(object, flags[i].name,
                                       G_STRUCT_MEMBER(bool, raster, flags[i].offset));
    if (raster->level.placed)
        set_level(object, &raster->level);
    if (raster->codes)
        json_object_set_string_member(object, "coding", codings[raster->coding]);

    size_t count = ts_grid_count(&raster->lattice);
    return set_channel(object, "values", raster->values, count, error) &&
           (!raster->alpha || set_channel(object, "alpha", raster->alpha, count, error)) &&
           (!raster->codes ||
            ts_document_set_array(object, "codes", raster->codes, count, 4, error));
}

static bool get_codes(JsonNode *object, TsTask *task, TsRaster *raster, GError **error)
{
    const char *coding = ts_json_string(ts_json_member(object, "coding"));
    for (size_t i = 0; i < G_N_ELEMENTS(codings); i++) {
        if (g_strcmp0(coding, codings[i]) != 0)
            continue;
        raster->coding = i;
        raster->codes = ts_document_get_pixels(object, "codes", 4, ts_grid_count(&raster->lattice),
                                               task, error);
        return raster->codes != NULL;
    }
    return ts_fail_member("coding", error);
}

static bool get_raster(JsonNode *object, const TsShape *base, TsTask *task, TsRaster *raster,
                       GError **error)
{
    if (!ts_document_get_frame(object, &raster->frame, error) ||
        !ts_document_get_lattice(object, base->dim, &raster->lattice, error))
        return false;
    raster->full_scale = ts_json_number(ts_json_member(object, "white"));
    if (!base->levels || memcmp(raster->lattice.n, base->lattice.n, sizeof base->lattice.n) != 0 ||
        !(raster->full_scale >= 0 && isfinite(raster->full_scale)))
        return ts_fail_member("image", error);
    for (size_t i = 0; i < G_N_ELEMENTS(flags); i++)
        G_STRUCT_MEMBER(bool, raster, flags[i].offset) =
            ts_json_is(ts_json_member(object, flags[i].name), true);
    raster->level = get_level(object);

    size_t count = ts_grid_count(&raster->lattice);
    raster->values = get_channel(object, "values", count, task, error);
    if (!raster->values)
        return false;
    if (ts_json_member(object, "alpha")) {
        raster->alpha = get_channel(object, "alpha", count, task, error);
        if (!raster->alpha)
            return false;
    }
    return !ts_json_member(object, "codes") || get_codes(object, task, raster, error);
}

TsImage *ts_document_get_image(JsonNode *root, const TsShape *base, TsTask *task, GError **error)
{
    JsonNode *object = ts_json_member(root, "image");
    g_auto(TsRaster) raster = {0};
    TsReadOptions given = {0}, used = {0};
    given.expect_labels = ts_json_is(ts_json_member(object, "expect-labels"), true);
    if (!ts_document_get_options(object, "given", &ts_read_table, &given, error) ||
        !ts_document_get_options(object, "used", &ts_read_table, &used, error) ||
        !get_raster(object, base, task, &raster, error))
        return NULL;
    TsImage *image = ts_image_restore(&raster, &given, &used, task, error);
    if (image)
        image->lattice = base->lattice;
    return image;
}
