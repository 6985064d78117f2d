#include "io/image/tiff/shaped.h"

#include "io/base/json.h"

/* An array without its axes of length 1, the slowest first. */
typedef struct {
    int rank;
    TsTiffAxis axes[TS_TIFF_MOST_AXES];
    bool named, bare;
} Array;

/* Early versions wrote "shape=(6, 30, 40)". Python's JSON may have NaN and Infinity. */
static JsonNode *parse_json(const char *description)
{
    g_autoptr(GString) text = g_string_new(description);
    if (g_str_has_prefix(description, "shape=(")) {
        g_string_replace(text, "shape=(", "{\"shape\": [", 1);
        g_string_replace(text, ")", "]}", 1);
    }
    for (const char *const *word = (const char *const[]){"NaN", "Infinity", NULL}; *word; word++)
        for (char *at = text->str; (at = strstr(at, *word));)
            *(char *)memset(at, ' ', strlen(*word)) = '0';
    return ts_json_parse(text->str, text->len, NULL);
}

static bool parse_array(const char *description, Array *array)
{
    g_autoptr(JsonNode) root = description ? parse_json(description) : NULL;
    JsonNode *shape = ts_json_member(root, "shape");
    const char *names = ts_json_string(ts_json_member(root, "axes"));
    g_autofree char *letters = g_ascii_strup(names ? names : "", -1);
    guint rank = ts_json_length(shape);
    *array =
        (Array){.named = strlen(letters) == rank && strchr(letters, 'X') && strchr(letters, 'Y'),
                .bare = ts_json_is(ts_json_member(root, "truncated"), true)};
    for (guint i = 0; i < rank; i++) {
        double size = ts_json_number(ts_json_element(shape, i));
        if (!(size >= 1 && size <= G_MAXINT) || array->rank == TS_TIFF_MOST_AXES)
            return false;
        bool known = array->named && strchr("XYZCTS", letters[i]);
        if (size >= 2)
            array->axes[array->rank++] = (TsTiffAxis){known ? letters[i] : '?', (guint)size};
    }
    return rank > 0;
}

/* The array's last axes are those of a page. Returns how many planes it has, or 0 if it does not
 * fit the page, as when another program has cropped the image and kept its description. */
static double lay_out(const Array *array, const TsTiffPage *page, TsTiffSeries *series)
{
    static const int planar[] = {TS_TIFF_COLUMN, TS_TIFF_ROW, TS_TIFF_DEPTH, TS_TIFF_SAMPLE};
    static const int mixed[] = {TS_TIFF_SAMPLE, TS_TIFF_COLUMN, TS_TIFF_ROW, TS_TIFF_DEPTH};
    ts_tiff_series_start(series, page);
    int rest = array->rank;
    for (int i = 0; i < TS_TIFF_INNER; i++) {
        TsTiffAxis *axis = &series->inner[page->planar ? planar[i] : mixed[i]];
        if (axis->size == 1)
            continue;
        if (rest == 0 || array->axes[--rest].size != axis->size)
            return 0;
        if (array->named)
            axis->role = array->axes[rest].role;
    }
    double planes = 1;
    for (int i = 0; i < rest; i++) {
        ts_tiff_add_axis(series, array->axes[i].role, array->axes[i].size);
        planes *= array->axes[i].size;
    }
    series->is_array = series->indices = true;
    series->uninverted = page->bits == 1; /* booleans, which it stores as "white is zero" */
    return planes <= G_MAXINT ? planes : 0;
}

/* The series that begins at a page. Returns how many pages it takes, or 0 if none begins there. */
static guint read_series(const TsTiffFile *file, guint start, TsTiffSeries *series)
{
    const TsTiffPage *page = ts_tiff_page(file, start);
    Array array;
    guint planes = parse_array(page->shape, &array) ? (guint)lay_out(&array, page, series) : 0;
    bool bare = array.bare && ts_tiff_can_be_bare(page);
    if (planes == 0 || (!array.bare && planes > file->pages->len - start))
        return 0;
    ts_tiff_add_run(series, (TsTiffRun){0, planes, start, .bare = bare});
    return array.bare ? 1 : planes;
}

bool ts_tiff_shaped(TsTiffFile *file, TsReader *reader, TsTiffSeries *series, GError **error)
{
    g_autoptr(GArray) starts = g_array_new(FALSE, FALSE, sizeof(guint));
    bool slices = true; /* each page is an array, and all are alike */
    for (guint at = 0, pages; at < file->pages->len; at += pages) {
        g_auto(TsTiffSeries) found = {0};
        pages = read_series(file, at, &found);
        const TsTiffPage *page = ts_tiff_page(file, at);
        if (page->reduced || page->is_mask) {
            pages = 1;
            continue;
        }
        if (pages == 0)
            return true;
        g_array_append_val(starts, at);
        slices = slices && found.n_outer == 0 &&
                 ts_tiff_pages_match(page, ts_tiff_page(file, g_array_index(starts, guint, 0)));
    }
    if (starts->len == 0 || (slices && starts->len > 1))
        return true;
    guint index = 0;
    if (!ts_tiff_pick_series(reader, starts->len, &index, error))
        return false;
    read_series(file, g_array_index(starts, guint, index), series);
    return true;
}
