#include "io/sniff.h"

#include "io/base/binary.h"
#include "io/base/text.h"

#define SAMPLE_SIZE 65536

static const TsFormat document = {"document", TS_CONTENT_TEXT, NULL};
static const TsFormat svg = {"svg", TS_CONTENT_BYTES, ts_read_svg};
static const TsFormat list = {"list", TS_CONTENT_NUMBERS, ts_read_list};
static const TsFormat ros_map = {"ros-map", TS_CONTENT_TEXT, ts_read_ros_map};
static const TsFormat obj = {"obj", TS_CONTENT_NUMBERS, ts_read_obj};
static const TsFormat off = {"off", TS_CONTENT_NUMBERS, ts_read_off};
static const TsFormat ply = {"ply", TS_CONTENT_BYTES, ts_read_ply};
static const TsFormat ascii_ply = {"ply", TS_CONTENT_NUMBERS, ts_read_ply};
static const TsFormat ascii_stl = {"stl", TS_CONTENT_NUMBERS, ts_read_ascii_stl};
static const TsFormat binary_stl = {"stl", TS_CONTENT_BYTES, ts_read_binary_stl};

/* The ASCII characters at the start of the data, which is enough to see keywords in any encoding.
 */
static char *ascii_sample(const TsReader *reader)
{
    GString *sample = g_string_new(NULL);
    for (size_t i = 0; i < MIN(reader->size, SAMPLE_SIZE); i++)
        if (reader->data[i] > 0 && reader->data[i] < 0x80)
            g_string_append_c(sample, reader->data[i] == '\r' ? '\n' : (char)reader->data[i]);
    return g_strchug(g_string_free(sample, FALSE));
}

/* Binary STL has no signature, and its title may even begin with "solid". */
static bool is_binary_stl(const TsReader *reader)
{
    if (reader->size < 84)
        return false;
    if (84 + 50 * ts_load_bits(reader->data + 80, 4, false) == reader->size)
        return true;
    /* The top bytes of the count are zero, and so are two bytes in a row somewhere: not UTF-16. */
    return g_str_equal(reader->extension, "stl") &&
           memmem(reader->data, MIN(reader->size, SAMPLE_SIZE), "\0\0", 2);
}

static bool is_off_keyword(TsSpan word)
{
    while (word.start < word.end && strchr("STCN", *word.start))
        word.start++;
    return ts_span_length(word) >= 3 && memcmp(word.start, "OFF", 3) == 0 &&
           (ts_span_length(word) == 3 || g_ascii_isdigit(word.start[3]));
}

static const TsFormat *sniff_lines(const char *sample)
{
    TsSpan rest = {sample, sample + strlen(sample)}, line;
    bool first = true, has_image = false, has_resolution = false, solid = false;
    int vertices = 0;
    while (ts_span_next_line(&rest, &line)) {
        TsSpan word = ts_span_next_word(&line);
        if (ts_span_is_empty(word) || *word.start == '#')
            continue;
        if (first && ts_span_is(word, "ply"))
            return strstr(sample, "format binary") ? &ply : &ascii_ply;
        if (first && is_off_keyword(word))
            return &off;
        solid = solid || (first && ts_span_is(word, "solid"));
        if (solid && ts_span_is(word, "facet"))
            return &ascii_stl;
        vertices += ts_span_is(word, "v");
        if (vertices >= 3)
            return &obj;
        has_image = has_image || ts_span_is(word, "image:");
        has_resolution = has_resolution || ts_span_is(word, "resolution:");
        if (has_image && has_resolution && strstr(sample, "origin:"))
            return &ros_map;
        first = false;
    }
    return NULL;
}

static const TsFormat *by_extension(const char *extension, GError **error)
{
    static const struct {
        const char *extension;
        const TsFormat *format;
    } known[] = {{"tauscope", &document}, {"json", &document}, {"svg", &svg}, {"svgz", &svg},
                 {"yaml", &ros_map},      {"yml", &ros_map},   {"obj", &obj}, {"off", &off},
                 {"ply", &ply},           {"stl", &ascii_stl}};
    static const char *const images[] = {"png", "gif", "jpg", "jpeg", "bmp", "pbm", "pgm",
                                         "ppm", "pnm", "tif", "tiff", "npy", NULL};
    for (size_t i = 0; i < G_N_ELEMENTS(known); i++)
        if (g_str_equal(extension, known[i].extension))
            return known[i].format;
    if (!g_strv_contains(images, extension))
        return &list;
    ts_fail(error, TS_ERROR_INVALID, _("The file is damaged, or not really a .%s file."),
            extension);
    return NULL;
}

const TsFormat *ts_sniff_format(const TsReader *reader, GError **error)
{
    if (is_binary_stl(reader))
        return &binary_stl;
    if (reader->size >= 4 && memcmp(reader->data, "PK\3\4", 4) == 0) {
        ts_fail(error, TS_ERROR_INVALID,
                _("The file is a workbook or a ZIP archive. Save the sheet as CSV, or unpack it."));
        return NULL;
    }
    g_autofree char *sample = ascii_sample(reader);
    if (*sample == '<' && (strstr(sample, "<svg") || strstr(sample, ":svg")))
        return &svg;
    if (*sample == '{' && strstr(sample, "\"tauscope\""))
        return &document;
    const TsFormat *format = sniff_lines(sample);
    return format ? format : by_extension(reader->extension, error);
}
