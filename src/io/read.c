#include "io/read.h"

#include "io/base/compress.h"
#include "io/base/text.h"
#include "io/image/raster.h"

char **ts_read_extensions(void)
{
    g_autoptr(GStrvBuilder) extensions = g_strv_builder_new();
    for (const TsFormat *const *format = ts_formats; *format; format++) {
        g_auto(GStrv) own = g_strsplit((*format)->extensions, " ", -1);
        if (ts_format_is_read(*format))
            g_strv_builder_addv(extensions, (const char **)own);
    }
    return g_strv_builder_end(extensions);
}

char **ts_linked_files(const char *path)
{
    g_autoptr(GStrvBuilder) paths = g_strv_builder_new();
    for (const TsFormat *const *format = ts_formats; *format; format++)
        if ((*format)->linked_files)
            (*format)->linked_files(path, paths);
    return g_strv_builder_end(paths);
}

static bool take_document(TsInput *input, TsDocument *document, GError **error)
{
    input->document = document;
    if (!document || ts_document_is_empty(document))
        return document != NULL;
    input->shape = ts_document_to_shape(document, error);
    return input->shape != NULL;
}

static bool read_format(TsReader *reader, GError **error)
{
    TsInput *input = reader->input;
    if (reader->size == 0)
        return ts_fail(error, TS_ERROR_INVALID, _("The file is empty."));
    const TsFormat *format = ts_format_of_data(reader, error);
    if (!format || ((format->content == TS_CONTENT_TEXT || format->content == TS_CONTENT_NUMBERS) &&
                    !ts_reader_decode_text(reader, format->content == TS_CONTENT_NUMBERS, error)))
        return false;
    input->format = format->name;
    if (format->read)
        return ts_input_take_shape(input, format->read(reader, error));
    if (format->read_document)
        return take_document(input, format->read_document(reader, error), error);
    g_auto(TsRaster) raster = {0};
    return format->decode(reader, &raster, error) &&
           ts_input_take_shape(input, ts_raster_to_shape(&raster, reader, error));
}

static bool needs_expanding(const TsReader *reader)
{
    if (!ts_is_gzip(reader->data, reader->size))
        return false;
    const TsFormat *format = ts_format_of_data(reader, NULL);
    return !format || format->content != TS_CONTENT_PACKED;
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
    if (needs_expanding(&reader)) {
        expanded =
            ts_inflate(reader.data, reader.size, ts_most_expansion(reader.size), task, error);
        if (!expanded)
            return NULL;
        reader.data = g_bytes_get_data(expanded, &reader.size);
    }
    bool read = ts_task_check(task, error) && read_format(&reader, error);
    g_clear_pointer(&reader.text, g_bytes_unref);
    return read ? g_steal_pointer(&input) : NULL;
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
