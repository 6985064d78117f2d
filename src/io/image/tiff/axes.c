#include "io/image/tiff/axes.h"

/* tifffile calls unnamed planes channels. More than this many are taken for slices. */
#define MOST_CHANNELS 4

static int count_axes(const TsTiffSeries *series)
{
    return series->n_outer + TS_TIFF_INNER;
}

double ts_tiff_extent(TsTiffSeries *series, char role)
{
    double extent = 1;
    for (int i = 0; i < count_axes(series); i++)
        if (ts_tiff_axis(series, i)->role == role)
            extent *= ts_tiff_axis(series, i)->size;
    return extent;
}

static void rename_role(TsTiffSeries *series, char from, char to)
{
    for (int i = 0; i < count_axes(series); i++)
        if (ts_tiff_axis(series, i)->role == from)
            ts_tiff_axis(series, i)->role = to;
}

/* Says that the dim option applies to this file. */
static void offer_dim(TsReader *reader, int dim)
{
    reader->input->used.list_dim = dim;
}

/* Unless it is told otherwise, tifffile stores an array of 3 or 4 slices as planes of colour. */
static void doubt_colours(const TsTiffSeries *series, TsReader *reader)
{
    guint count = series->page.samples;
    if (series->n_outer > 0) {
        ts_notices_add(reader->input->notices, (TsRemedy){"channel", "0", _("Read one channel")},
                       _("Each slice has %u planes that are marked as colours, and were merged. "
                         "They may be channels."),
                       count);
        return;
    }
    offer_dim(reader, 2);
    if (reader->options->list_dim == 0)
        ts_notices_add(reader->input->notices, (TsRemedy){"dim", "3", _("Read them as slices")},
                       _("The file has %u planes that are marked as colours, and were merged. "
                         "tifffile stores a stack of %u slices in the same way."),
                       count, count);
}

static void settle_colours(TsTiffSeries *series, TsReader *reader)
{
    const TsTiffPage *page = &series->page;
    TsTiffAxis *samples = &series->inner[TS_TIFF_SAMPLE];
    bool unnamed = samples->role == '?';
    samples->role = 'S';
    int shown = (page->photometric == PHOTOMETRIC_RGB ? 3 : 1) + page->has_alpha;
    if (ts_tiff_extent(series, 'C') > 1)
        return;
    if (reader->options->has_channel)
        samples->role = 'C';
    else if (series->is_array && page->planar && unnamed)
        doubt_colours(series, reader);
    else if (page->samples > shown)
        ts_notices_add(reader->input->notices, (TsRemedy){"channel", "0", _("Read one channel")},
                       _("The file has %u channels, and only the first %d were read, as colours."),
                       page->samples, shown);
}

static void settle_samples(TsTiffSeries *series, TsReader *reader)
{
    const TsTiffPage *page = &series->page;
    TsTiffAxis *inner = series->inner;
    char role = inner[TS_TIFF_SAMPLE].role;
    inner[TS_TIFF_SAMPLE].role = 'S';
    rename_role(series, 'S', 'C');
    inner[TS_TIFF_SAMPLE].role = role;

    bool coloured = (page->photometric == PHOTOMETRIC_RGB && page->samples >= 3) || page->has_alpha;
    if (page->samples == 1 || page->photometric > PHOTOMETRIC_MASK) {
        inner[TS_TIFF_SAMPLE].role = 'S';
    } else if (role == '?' && series->is_array && series->n_outer == 0 && page->depth == 1 &&
               reader->options->list_dim == 3) {
        inner[TS_TIFF_SAMPLE].role = page->planar ? 'Z' : 'X';
        inner[TS_TIFF_ROW].role = page->planar ? 'Y' : 'Z';
        inner[TS_TIFF_COLUMN].role = page->planar ? 'X' : 'Y';
        offer_dim(reader, 3);
    } else if (coloured && (role == '?' || role == 'S' || (role == 'C' && !page->planar))) {
        inner[TS_TIFF_SAMPLE].role = role == '?' ? '?' : 'S';
        settle_colours(series, reader);
    } else if (role == 'S' || (role == '?' && !(series->is_array && page->planar))) {
        inner[TS_TIFF_SAMPLE].role = 'C';
    }
}

/* Of the last two axes with no name the longer is z, which suits both ZCYX and CZYX. */
static void settle_unnamed(TsTiffSeries *series, TsReader *reader)
{
    TsTiffAxis *last = NULL, *before = NULL;
    for (int i = 0; i < count_axes(series); i++) {
        if (ts_tiff_axis(series, i)->role == '?') {
            before = last;
            last = ts_tiff_axis(series, i);
        }
    }
    if (last && ts_tiff_extent(series, 'Z') == 1) {
        int dim = reader->options->list_dim;
        TsTiffAxis *slices = before && before->size > last->size ? before : last;
        if (dim != 2) {
            slices->role = 'Z';
            last = slices == last ? before : last;
        }
        if (dim)
            offer_dim(reader, dim);
    }
    if (last && ts_tiff_extent(series, 'C') == 1)
        last->role = 'C';
    rename_role(series, '?', 'T');
}

/* Channels or time points can be the slices of an image that has none. */
static void settle_slices(TsTiffSeries *series, TsReader *reader)
{
    const TsReadOptions *options = reader->options;
    double channels = ts_tiff_extent(series, 'C'), times = ts_tiff_extent(series, 'T');
    if (ts_tiff_extent(series, 'Z') > 1 || channels * times == 1)
        return;
    bool likely = !series->is_array && series->page.samples == 1 && times == 1 &&
                  channels > MOST_CHANNELS && !options->list_dim && !options->has_channel;
    if (likely)
        ts_notices_add(reader->input->notices, (TsRemedy){"channel", "0", _("Read one channel")},
                       _("The file calls its %.0f planes channels. So many were taken for the "
                         "slices of a stack."),
                       channels);
    bool stacked = likely || options->list_dim == 3;
    if (stacked)
        rename_role(series, channels >= times ? 'C' : 'T', 'Z');
    offer_dim(reader, stacked ? 3 : 2);
}

void ts_tiff_settle_axes(TsTiffSeries *series, TsReader *reader)
{
    settle_samples(series, reader);
    settle_unnamed(series, reader);
    settle_slices(series, reader);
}
