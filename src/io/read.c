#include "io/read.h"

#include "io/base/compress.h"
#include "io/base/text.h"
#include "io/image/raster.h"
#include "io/sniff.h"

/* A small file may expand this many times, and no more: real text does far less. */
#define MOST_EXPANSION 200
#define FREE_EXPANSION ((size_t)64 << 20)

const char *const *ts_read_extensions(void)
{
    static const char *const extensions[] = {"tauscope", "png", "gif", "jpg", "jpeg", "bmp", "pbm",
                                             "pgm",      "ppm", "pnm", "tif", "tiff", "npy", "svg",
                                             "svgz",     "csv", "tsv", "txt", "dat",  "xyz", "pts",
                                             "yaml",     "yml", "obj", "stl", "ply",  "off", NULL};
    return extensions;
}

static bool take_shape(TsInput *input, TsShape *shape)
{
    if (!shape)
        return false;
    input->shape = shape;
    input->document = ts_document_new();
    input->document->base = ts_shape_ref(shape);
    input->document->frame = shape->frame;
    return true;
}

static bool read_document(TsReader *reader, GError **error)
{
    TsInput *input = reader->input;
    input->document = ts_read_document(reader, error);
    if (!input->document || ts_document_is_empty(input->document))
        return input->document != NULL;
    input->shape = ts_document_to_shape(input->document, error);
    return input->shape != NULL;
}

static bool read_format(TsReader reader, GError **error)
{
    TsInput *input = reader.input;
    if (reader.size == 0)
        return ts_fail(error, TS_ERROR_INVALID, _("The file is empty."));

    TsDecoder decode = ts_find_decoder(reader.data, reader.size, &input->format);
    if (decode) {
        g_auto(TsRaster) raster = {0};
        return decode(&reader, &raster, error) &&
               take_shape(input, ts_raster_to_shape(&raster, &reader, error));
    }

    const TsFormat *format = ts_sniff_format(&reader, error);
    if (!format)
        return false;
    input->format = format->name;
    g_autoptr(GBytes) text = NULL;
    if (format->content != TS_CONTENT_BYTES) {
        const char *encoding;
        text = ts_text_decode(reader.data, reader.size, format->content == TS_CONTENT_NUMBERS,
                              &encoding, error);
        if (!text)
            return false;
        reader.data = g_bytes_get_data(text, &reader.size);
        if (encoding)
            ts_reader_guess(&reader, "encoding", encoding, _("The text was read as %s."), encoding);
    }
    return format->read ? take_shape(input, format->read(&reader, error))
                        : read_document(&reader, error);
}

static TsInput *read_input(GBytes *bytes, const char *name, const char *path,
                           const TsReadOptions *options, TsTask *task, GError **error)
{
    static const TsReadOptions detect_all;
    g_autoptr(TsInput) input = ts_input_new();
    input->paths[0] = g_strdup(path);

    g_autofree char *stem = g_strndup(name, strlen(name) - 3 * g_str_has_suffix(name, ".gz"));
    g_autofree char *extension = ts_extension_of(stem);
    TsReader reader = {.path = path,
                       .extension = extension,
                       .options = options ? options : &detect_all,
                       .task = task,
                       .input = input};
    reader.data = g_bytes_get_data(bytes, &reader.size);

    g_autoptr(GBytes) expanded = NULL;
    if (ts_is_gzip(reader.data, reader.size)) {
        size_t most =
            CLAMP(MOST_EXPANSION * reader.size, FREE_EXPANSION, (size_t)TS_MAX_FILE_BYTES);
        expanded = ts_inflate(reader.data, reader.size, most, task, error);
        if (!expanded)
            return NULL;
        reader.data = g_bytes_get_data(expanded, &reader.size);
    }
    if (!ts_task_check(task, error) || !read_format(reader, error))
        return NULL;
    return g_steal_pointer(&input);
}

static TsInput *name_failure(TsInput *input, const char *name, GError **error)
{
    if (!input) {
        g_autofree char *shown = g_filename_display_name(name);
        g_prefix_error(error, "%s: ", shown);
    }
    return input;
}

TsInput *ts_read_bytes(GBytes *bytes, const char *name, const TsReadOptions *options, TsTask *task,
                       GError **error)
{
    return name_failure(read_input(bytes, name, NULL, options, task, error), name, error);
}

TsInput *ts_read_file(const char *path, const TsReadOptions *options, TsTask *task, GError **error)
{
    g_autoptr(GBytes) bytes = ts_load_file(path, task, error);
    return name_failure(bytes ? read_input(bytes, path, path, options, task, error) : NULL, path,
                        error);
}
