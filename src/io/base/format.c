#include "io/base/format.h"

#define SAMPLE_SIZE 65536

bool ts_has_extension(const char *name, const char *extensions)
{
    size_t length = strlen(name);
    TsSpan rest = {extensions, extensions + strlen(extensions)};
    for (TsSpan word; !ts_span_is_empty(word = ts_span_next_word(&rest));) {
        size_t size = ts_span_length(word);
        if (length > size && name[length - size - 1] == '.' &&
            g_ascii_strncasecmp(name + length - size, word.start, size) == 0)
            return true;
    }
    return false;
}

static TsSpan all_text(const TsProbe *probe)
{
    return (TsSpan){probe->text, probe->text + strlen(probe->text)};
}

TsSpan ts_probe_first_word(const TsProbe *probe)
{
    TsSpan rest = all_text(probe), line;
    while (ts_span_next_line(&rest, &line)) {
        TsSpan word = ts_span_next_word(&line);
        if (!ts_span_is_empty(word) && *word.start != '#')
            return word;
    }
    return (TsSpan){probe->text, probe->text};
}

int ts_probe_count_lines(const TsProbe *probe, const char *word)
{
    TsSpan rest = all_text(probe), line;
    int count = 0;
    while (ts_span_next_line(&rest, &line))
        count += ts_span_is(ts_span_next_word(&line), word);
    return count;
}

static char *ascii_sample(const TsReader *reader)
{
    GString *sample = g_string_new(NULL);
    for (size_t i = 0; i < MIN(reader->size, SAMPLE_SIZE); i++)
        if (reader->data[i] > 0 && reader->data[i] < 0x80)
            g_string_append_c(sample, reader->data[i] == '\r' ? '\n' : (char)reader->data[i]);
    return g_strchug(g_string_free(sample, FALSE));
}

typedef struct {
    TsProbe probe;
    const char *name;
    const TsFormat *best;
    int score; /* twice the match, and one for the extension */
} Search;

static void consider(Search *search, const TsFormat *format)
{
    int score = 2 * (int)(format->probe ? format->probe(&search->probe) : TS_MATCH_NONE) +
                ts_has_extension(search->name, format->extensions);
    if (score > search->score) {
        search->best = format;
        search->score = score;
    }
}

const TsFormat *ts_format_of_data(const TsReader *reader, GError **error)
{
    g_autofree char *text = ascii_sample(reader);
    g_autofree char *name = g_strconcat(".", reader->extension, NULL);
    Search search = {{reader->data, reader->size, text, reader->extension}, name, NULL, 0};
    const TsFormat *list = NULL;
    for (const TsFormat *const *format = ts_formats; *format; format++) {
        if (ts_format_is_read(*format))
            consider(&search, *format);
        if (g_str_equal((*format)->name, "list"))
            list = *format;
    }
    for (const TsFormat *format = ts_refused_formats; format->name; format++)
        consider(&search, format);

    if (!search.best)
        return list;
    if (search.best->instead)
        ts_fail(error, TS_ERROR_INVALID, "%s", _(search.best->instead));
    else if (search.best->decode && search.score == 1)
        ts_fail(error, TS_ERROR_INVALID, _("The file is damaged, or not really a .%s file."),
                reader->extension);
    else
        return search.best;
    return NULL;
}
