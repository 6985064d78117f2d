#include "io/image/tiff/series.h"

#define MOST_KINDS 256 /* of pages, among which one can be chosen */
#define UIC2_TAG 33629 /* MetaMorph's, whose count is that of the planes */

static void clear_run(void *run)
{
    g_free(((TsTiffRun *)run)->file);
}

void ts_tiff_series_clear(TsTiffSeries *series)
{
    g_clear_pointer(&series->runs, g_array_unref);
}

void ts_tiff_series_start(TsTiffSeries *series, const TsTiffPage *page)
{
    ts_tiff_series_clear(series);
    *series = (TsTiffSeries){.page = *page,
                             .inner = {{'?', page->samples},
                                       {'Z', page->depth},
                                       {'Y', page->height},
                                       {'X', page->width}},
                             .runs = g_array_new(FALSE, FALSE, sizeof(TsTiffRun)),
                             .slope = 1,
                             .spacing = {1, 1, 1}};
    g_array_set_clear_func(series->runs, clear_run);
}

void ts_tiff_add_axis(TsTiffSeries *series, char role, guint size)
{
    if (size > 1)
        series->outer[series->n_outer++] = (TsTiffAxis){role, size};
}

void ts_tiff_add_run(TsTiffSeries *series, TsTiffRun run)
{
    g_array_append_val(series->runs, run);
}

const TsTiffRun *ts_tiff_find_run(const TsTiffSeries *series, guint64 plane)
{
    const TsTiffRun *runs = (const TsTiffRun *)series->runs->data;
    guint low = 0, high = series->runs->len;
    while (low < high) {
        guint middle = (low + high) / 2;
        if (runs[middle].first <= plane)
            low = middle + 1;
        else
            high = middle;
    }
    return low > 0 && plane - runs[low - 1].first < runs[low - 1].count ? &runs[low - 1] : NULL;
}

bool ts_tiff_can_be_bare(const TsTiffPage *page)
{
    return page->compression == COMPRESSION_NONE && page->photometric <= PHOTOMETRIC_MASK;
}

bool ts_tiff_pick_series(TsReader *reader, guint count, guint *index, GError **error)
{
    const TsReadOptions *options = reader->options;
    if (options->has_series)
        *index = options->series;
    if (*index >= count)
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The file has no series %u. They count from 0, and its last is %u."),
                       *index, count - 1);
    if (count == 1)
        return true;
    reader->input->used.has_series = true;
    reader->input->used.series = (int)*index;
    reader->input->n_series = (int)count;
    g_autofree char *next = g_strdup_printf("%u", (*index + 1) % count);
    if (!options->has_series)
        ts_notices_add(reader->input->notices, (TsRemedy){"series", next, _("Read the next image")},
                       _("The file holds %u separate images, and only one was read."), count);
    return true;
}

bool ts_tiff_metamorph(TsTiffFile *file, G_GNUC_UNUSED TsReader *reader, TsTiffSeries *series,
                       GError **error)
{
    const TsTiffPage *page = ts_tiff_page(file, 0);
    uint32_t planes = 0;
    if (file->pages->len > 1 || !ts_tiff_get_tag(file->tiff, UIC2_TAG, TIFF_RATIONAL, &planes) ||
        planes < 2)
        return true;
    if (!ts_tiff_can_be_bare(page))
        return ts_fail(
            error, TS_ERROR_INVALID,
            _("A compressed MetaMorph stack cannot be read. Save it with a page for each slice."));
    ts_tiff_series_start(series, page);
    ts_tiff_add_run(series, (TsTiffRun){0, planes, .bare = true});
    ts_tiff_add_axis(series, '?', planes);
    return true;
}

static bool is_image(const TsTiffPage *page, bool any)
{
    return any || !(page->reduced || page->is_mask);
}

/* The first page of each kind. */
static guint list_kinds(const TsTiffFile *file, bool any, const TsTiffPage *kinds[MOST_KINDS])
{
    guint count = 0;
    for (guint i = 0; i < file->pages->len && count < MOST_KINDS; i++) {
        const TsTiffPage *page = ts_tiff_page(file, i);
        guint kind = 0;
        while (kind < count && !ts_tiff_pages_match(kinds[kind], page))
            kind++;
        if (kind == count && is_image(page, any))
            kinds[count++] = page;
    }
    return count;
}

bool ts_tiff_plain(TsTiffFile *file, TsReader *reader, TsTiffSeries *series, GError **error)
{
    /* Cameras put a thumbnail first, and the image under it. */
    const TsTiffPage *kinds[MOST_KINDS] = {0};
    if (list_kinds(file, false, kinds) == 0 && !ts_tiff_list_children(file, error))
        return false;
    bool any = list_kinds(file, false, kinds) == 0;
    guint index = 0, planes = 0;
    if (!ts_tiff_pick_series(reader, list_kinds(file, any, kinds), &index, error))
        return false;

    if (!kinds[index])
        return ts_tiff_fail(file, error);
    ts_tiff_series_start(series, kinds[index]);
    for (guint i = 0; i < file->pages->len; i++) {
        const TsTiffPage *page = ts_tiff_page(file, i);
        if (is_image(page, any) && ts_tiff_pages_match(page, &series->page))
            ts_tiff_add_run(series, (TsTiffRun){planes++, 1, .page = i});
        else if (page->is_mask && page->width == series->page.width &&
                 page->height == series->page.height && page->depth == 1)
            series->mask = page;
    }
    if (planes > 1)
        series->mask = NULL;
    ts_tiff_add_axis(series, '?', planes);
    /* tifffile, when it writes slice by slice. */
    series->indices = series->page.shape != NULL;
    series->uninverted = series->page.shape && series->page.bits == 1;
    return true;
}
