#include "io/image/tiff/ome.h"

#include <glib/gstdio.h>
#include <math.h>

#include "io/base/format.h"
#include "io/base/link.h"
#include "io/image/tiff/units.h"

#define DEEPEST 64
#define BYTES_PER_BYTE 8.0 /* of XML, once it is parsed */

/* A TiffData element. */
typedef struct {
    guint page, count; /* `count` is 0 for a plane that was never taken */
    guint z, c, t;
    char *file, *uuid;
} Block;

/* A Pixels element. */
typedef struct {
    char order[6];
    guint width, height, z, c, t;
    double spacing[3]; /* 0 where it is not given */
    char *units[3];
    guint first_block, n_blocks;
} Image;

typedef struct {
    char *uuid;      /* of the TIFF */
    char *companion; /* the file that has the XML instead */
    GArray *images, *blocks;
    int depth;
    bool in_uuid;
    bool folded; /* a further axis, such as angles or lifetimes, is counted among the slices */
} Ome;

static void clear_block(void *data)
{
    Block *block = data;
    g_free(block->file);
    g_free(block->uuid);
}

static void clear_image(void *data)
{
    for (int axis = 0; axis < 3; axis++)
        g_free(((Image *)data)->units[axis]);
}

static Ome *ome_new(void)
{
    Ome *ome = g_new0(Ome, 1);
    ome->images = g_array_new(FALSE, FALSE, sizeof(Image));
    ome->blocks = g_array_new(FALSE, FALSE, sizeof(Block));
    g_array_set_clear_func(ome->images, clear_image);
    g_array_set_clear_func(ome->blocks, clear_block);
    return ome;
}

static void ome_free(Ome *ome)
{
    g_array_unref(ome->images);
    g_array_unref(ome->blocks);
    g_free(ome->uuid);
    g_free(ome->companion);
    g_free(ome);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Ome, ome_free)

typedef struct {
    const char **names, **values;
} Attributes;

static const char *text_of(Attributes attributes, const char *name)
{
    for (int i = 0; attributes.names[i]; i++)
        if (g_str_equal(attributes.names[i], name))
            return attributes.values[i];
    return NULL;
}

static double number_of(Attributes attributes, const char *name, double fallback)
{
    const char *text = text_of(attributes, name);
    double value = text ? g_ascii_strtod(text, NULL) : NAN;
    return value >= 0 && isfinite(value) ? value : fallback;
}

static guint whole_of(Attributes attributes, const char *name, guint fallback)
{
    return (guint)fmin(number_of(attributes, name, fallback), G_MAXINT);
}

static void add_image(Ome *ome, Attributes attributes)
{
    static const char *const sizes[] = {"PhysicalSizeX", "PhysicalSizeY", "PhysicalSizeZ"};
    Image image = {.width = whole_of(attributes, "SizeX", 0),
                   .height = whole_of(attributes, "SizeY", 0),
                   .z = whole_of(attributes, "SizeZ", 1),
                   .c = whole_of(attributes, "SizeC", 1),
                   .t = whole_of(attributes, "SizeT", 1),
                   .first_block = ome->blocks->len};
    const char *order = text_of(attributes, "DimensionOrder");
    g_strlcpy(image.order, order ? order : "XYZCT", sizeof image.order);
    for (int axis = 0; axis < 3; axis++) {
        g_autofree char *name = g_strconcat(sizes[axis], "Unit", NULL);
        const char *units = text_of(attributes, name);
        image.spacing[axis] = number_of(attributes, sizes[axis], 0);
        if (image.spacing[axis] > 0)
            image.units[axis] = g_strdup(units ? units : "µm");
    }
    g_array_append_val(ome->images, image);
}

static void add_block(Ome *ome, Attributes attributes)
{
    guint count = whole_of(attributes, "NumPlanes", text_of(attributes, "IFD") ? 1 : G_MAXINT);
    Block block = {whole_of(attributes, "IFD", 0), whole_of(attributes, "PlaneCount", count),
                   whole_of(attributes, "FirstZ", 0), whole_of(attributes, "FirstC", 0),
                   .t = whole_of(attributes, "FirstT", 0)};
    g_array_append_val(ome->blocks, block);
    g_array_index(ome->images, Image, ome->images->len - 1).n_blocks++;
}

static Block *last_block(const Ome *ome)
{
    return &g_array_index(ome->blocks, Block, ome->blocks->len - 1);
}

static void on_start(G_GNUC_UNUSED GMarkupParseContext *context, const char *element,
                     const char **names, const char **values, void *data, GError **error)
{
    Ome *ome = data;
    Attributes attributes = {names, values};
    const char *name = strchr(element, ':') ? strchr(element, ':') + 1 : element;
    int depth = ++ome->depth;
    if (depth > DEEPEST)
        g_set_error_literal(error, G_MARKUP_ERROR, G_MARKUP_ERROR_PARSE, _("nested too deeply"));
    else if (depth == 1 && !ome->uuid && !ome->companion)
        ome->uuid = g_strdup(text_of(attributes, "UUID"));
    else if (depth == 2 && g_str_equal(name, "BinaryOnly") && !ome->companion)
        ome->companion = g_strdup(text_of(attributes, "MetadataFile"));
    else if (depth == 3 && g_str_equal(name, "Pixels"))
        add_image(ome, attributes);
    else if (depth == 4 && g_str_equal(name, "TiffData") && ome->images->len)
        add_block(ome, attributes);
    ome->folded = ome->folded || g_str_equal(name, "ModuloAlongZ");
    ome->in_uuid =
        depth == 5 && g_str_equal(name, "UUID") && ome->blocks->len && !last_block(ome)->file;
    if (ome->in_uuid)
        last_block(ome)->file = g_strdup(text_of(attributes, "FileName"));
}

static void on_end(G_GNUC_UNUSED GMarkupParseContext *context, G_GNUC_UNUSED const char *element,
                   void *data, G_GNUC_UNUSED GError **error)
{
    Ome *ome = data;
    ome->depth--;
    ome->in_uuid = false;
}

static void on_text(G_GNUC_UNUSED GMarkupParseContext *context, const char *text, gsize size,
                    void *data, G_GNUC_UNUSED GError **error)
{
    Ome *ome = data;
    if (ome->in_uuid && size > 0 && !last_block(ome)->uuid)
        last_block(ome)->uuid = g_strstrip(g_strndup(text, size));
}

/* GMarkup streams, expands no entities of the file's own, and opens nothing. */
static bool parse(Ome *ome, const char *text, GError **error)
{
    static const GMarkupParser parser = {on_start, on_end, .text = on_text};
    if (!ts_check_memory(BYTES_PER_BYTE * (double)strlen(text), error))
        return false;
    g_autofree char *converted = g_utf8_validate(text, -1, NULL)
                                     ? NULL
                                     : g_convert(text, -1, "UTF-8", "ISO-8859-1", NULL, NULL, NULL);
    text = converted ? converted : text;
    text += strcspn(text, "<");
    g_autoptr(GMarkupParseContext) context = g_markup_parse_context_new(&parser, 0, ome, NULL);
    g_autoptr(GError) reason = NULL;
    if (g_markup_parse_context_parse(context, text, -1, &reason) &&
        g_markup_parse_context_end_parse(context, &reason))
        return true;
    g_autofree char *valid = g_utf8_make_valid(reason->message, -1);
    return ts_fail(error, TS_ERROR_INVALID,
                   _("The TIFF's OME-XML is damaged or cut short (%.200s)."), valid);
}

static bool is_ome(const char *text)
{
    const char *start = text + strspn(text, " \t\r\n\xef\xbb\xbf");
    return *start == '<' && (strstr(start, "<OME") || strstr(start, ":OME"));
}

/* The companion is plain XML, or another TIFF of the set. */
static bool parse_companion(Ome *ome, TsReader *reader, GError **error)
{
    g_autoptr(GBytes) bytes = ts_link_load(reader, ome->companion, error);
    if (!bytes)
        return false;
    if (ts_has_extension(ome->companion, "tif tiff tf2 tf8 btf")) {
        g_autoptr(TsTiffFile) file = ts_tiff_open(bytes, reader->task, error);
        return file && parse(ome, file->description, error);
    }
    gsize size;
    const char *data = g_bytes_get_data(bytes, &size);
    g_autofree char *text = g_strndup(size ? data : "", size);
    return parse(ome, text, error);
}

/* A file that was renamed still knows itself by its UUID, or by being the only one. */
static void mark_own_blocks(Ome *ome, const char *path)
{
    g_autofree char *name = g_path_get_basename(path ? path : "");
    Block *blocks = (Block *)ome->blocks->data;
    bool alone = !ome->companion;
    for (guint i = 0; i < ome->blocks->len; i++) {
        /* The name is optional. The UUID then stands in for it. */
        if (!blocks[i].file && blocks[i].uuid && *blocks[i].uuid)
            blocks[i].file = g_strdup(blocks[i].uuid);
        alone = alone && g_strcmp0(blocks[i].file, blocks[0].file) == 0;
    }
    for (guint i = 0; i < ome->blocks->len; i++)
        if (alone || (ome->uuid && g_strcmp0(blocks[i].uuid, ome->uuid) == 0) ||
            (!(ome->uuid && blocks[i].uuid) && g_strcmp0(blocks[i].file, name) == 0))
            g_clear_pointer(&blocks[i].file, g_free);
}

/* The first image that has a plane in this file, and that plane's page. */
static guint find_own_image(const Ome *ome, guint only, guint *page)
{
    for (guint i = 0; i < ome->images->len; i++) {
        const Image *image = &g_array_index(ome->images, Image, i);
        for (guint j = 0; j < image->n_blocks && (only == G_MAXUINT || i == only); j++) {
            const Block *block = &g_array_index(ome->blocks, Block, image->first_block + j);
            if (!block->file) {
                *page = block->page;
                return i;
            }
        }
    }
    return 0;
}

static int compare_runs(const void *a, const void *b)
{
    guint64 first = ((const TsTiffRun *)a)->first, second = ((const TsTiffRun *)b)->first;
    return (first > second) - (first < second);
}

static bool lay_out(const Ome *ome, const Image *image, TsTiffSeries *series)
{
    /* The samples of a pixel count as channels, but share a page. */
    guint channels = MAX(image->c / series->page.samples, 1);
    const char *order = image->order;
    if (image->width != series->page.width || image->height != series->page.height ||
        !strchr(order, 'Z') || !strchr(order, 'C') || !strchr(order, 'T') ||
        !g_str_has_prefix(order, "XY") || (double)image->z * channels * image->t > G_MAXINT)
        return false;
    for (int i = 4; i >= 2; i--)
        ts_tiff_add_axis(series, order[i],
                         order[i] == 'Z' ? image->z : (order[i] == 'C' ? channels : image->t));
    for (guint i = 0; i < image->n_blocks; i++) {
        const Block *block = &g_array_index(ome->blocks, Block, image->first_block + i);
        if (block->z >= image->z || block->c >= channels || block->t >= image->t ||
            (block->count == 0 && image->n_blocks > 1))
            continue;
        guint64 plane = 0;
        for (int axis = 0; axis < series->n_outer; axis++) {
            char role = series->outer[axis].role;
            plane = plane * series->outer[axis].size +
                    (role == 'Z' ? block->z : (role == 'C' ? block->c : block->t));
        }
        ts_tiff_add_run(series, (TsTiffRun){plane, block->count ? block->count : G_MAXINT,
                                            block->page, .file = g_strdup(block->file)});
    }
    if (image->n_blocks == 0)
        ts_tiff_add_run(series, (TsTiffRun){.count = G_MAXINT});
    g_array_sort(series->runs, compare_runs);
    return true;
}

static void measure(const Image *image, TsReader *reader, TsTiffSeries *series)
{
    if (image->spacing[0] == 0)
        return;
    for (int axis = 0; axis < 3; axis++)
        series->spacing[axis] = image->spacing[axis] > 0 ? image->spacing[axis] : 1;
    if (image->spacing[1] == 0)
        series->spacing[1] = series->spacing[0];
    series->lacks_depth = image->spacing[2] == 0;
    ts_tiff_set_units(series, (const char *const *)image->units, reader);
}

bool ts_tiff_ome(TsTiffFile *file, TsReader *reader, TsTiffSeries *series, GError **error)
{
    if (!is_ome(file->description))
        return true;
    g_autoptr(Ome) ome = ome_new();
    if (!parse(ome, file->description, error) ||
        (ome->companion && ome->images->len == 0 && !parse_companion(ome, reader, error)))
        return false;
    if (ome->images->len == 0)
        return true;
    mark_own_blocks(ome, reader->path);
    guint page = 0, index = find_own_image(ome, G_MAXUINT, &page);
    if (!ts_tiff_pick_series(reader, ome->images->len, &index, error))
        return false;
    find_own_image(ome, index, &page);
    if (page >= file->pages->len)
        return ts_tiff_fail(file, error);

    const Image *image = &g_array_index(ome->images, Image, index);
    ts_tiff_series_start(series, ts_tiff_page(file, page));
    if (!lay_out(ome, image, series)) {
        ts_tiff_series_clear(series);
        ts_notices_add(reader->input->notices, TS_NO_REMEDY,
                       _("The file's OME-XML does not fit its pages, so its axes and pixel size "
                         "were not used. Give the size with --pixel-size."));
        return true;
    }
    if (ome->folded && image->z > 1)
        ts_notices_add(
            reader->input->notices, TS_NO_REMEDY,
            _("The file folds a further axis, such as angles or tiles, into its slices, and all "
              "were read as one stack. Save the part that you want as a file of its own."));
    series->indices = true;
    series->uninverted = series->page.bits == 1;
    measure(image, reader, series);
    return true;
}

void ts_tiff_ome_links(const char *path, GStrvBuilder *paths)
{
    GStatBuf status;
    if (!ts_has_extension(path, "ome.tif ome.tiff ome.tf2 ome.tf8 ome.btf") ||
        g_stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return;
    g_autoptr(GMappedFile) mapped = g_mapped_file_new(path, FALSE, NULL);
    g_autoptr(GBytes) bytes = mapped ? g_mapped_file_get_bytes(mapped) : NULL;
    g_autoptr(TsTiffFile) file = bytes ? ts_tiff_open(bytes, NULL, NULL) : NULL;
    g_autoptr(Ome) ome = ome_new();
    if (!file || !is_ome(file->description) || !parse(ome, file->description, NULL))
        return;
    if (ome->companion) {
        g_autoptr(TsInput) input = ts_input_new();
        ts_link_add(path, ome->companion, paths);
        parse_companion(ome, &(TsReader){.path = path, .input = input}, NULL);
    }
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < ome->blocks->len; i++) {
        char *name = g_array_index(ome->blocks, Block, i).file;
        if (name && g_hash_table_add(seen, name))
            ts_link_add(path, name, paths);
    }
}
