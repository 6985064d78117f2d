/* TIFF images and stacks: the planes of one channel and time point of a series, as a raster. */
#include <math.h>

#include "io/base/link.h"
#include "io/image/tiff/axes.h"
#include "io/image/tiff/geo.h"
#include "io/image/tiff/imagej.h"
#include "io/image/tiff/ome.h"
#include "io/image/tiff/pixels.h"
#include "io/image/tiff/shaped.h"
#include "io/image/tiff/units.h"
#include "io/image/tiff/write.h"

#define MOST_AXES (TS_TIFF_MOST_AXES + TS_TIFF_INNER)
#define MASK_SUFFIX ".msk"

static bool describe(TsTiffFile *file, TsReader *reader, TsTiffSeries *series, GError **error)
{
    static TsTiffDialect *const dialects[] = {ts_tiff_ome, ts_tiff_imagej, ts_tiff_shaped,
                                              ts_tiff_metamorph, ts_tiff_plain};
    size_t next = 0;
    while (!series->runs)
        if (!dialects[next++](file, reader, series, error))
            return false;
    if (!ts_tiff_select(file, &series->page, error))
        return false;
    if (dialects[next - 1] != ts_tiff_imagej && !*series->units && series->spacing[0] == 1)
        ts_tiff_read_resolution(file->tiff, series);
    ts_tiff_read_geo(file->tiff, reader, series);
    ts_tiff_settle_axes(series, reader);
    return true;
}

/* An axis of space is read whole, and any other at one place. Several axes of one role count as the
 * digits of one number. */
static void choose_spans(TsTiffSeries *series, const TsGrid *lattice, size_t channel, size_t time,
                         TsTiffSpan *spans)
{
    size_t strides[3] = {1, lattice->n[0], (size_t)lattice->n[0] * lattice->n[1]};
    for (int i = series->n_outer + TS_TIFF_INNER - 1; i >= 0; i--) {
        TsTiffAxis axis = *ts_tiff_axis(series, i);
        spans[i] = (TsTiffSpan){.count = 1};
        if (axis.role == 'C' || axis.role == 'T') {
            size_t *rest = axis.role == 'C' ? &channel : &time;
            spans[i].first = *rest % axis.size;
            *rest /= axis.size;
        } else if (axis.role != 'S') {
            spans[i] = (TsTiffSpan){0, axis.size, strides[axis.role - 'X']};
            strides[axis.role - 'X'] *= axis.size;
        }
    }
}

/* The file that was opened, and the last other file of its set that was needed. */
typedef struct {
    TsTiffFile *own, *other;
    const char *other_name;
} Files;

static void files_clear(Files *files)
{
    ts_tiff_close(files->own);
    ts_tiff_close(files->other);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Files, files_clear)

static TsTiffFile *open_part(Files *files, const char *name, TsReader *reader, GError **error)
{
    if (!name)
        return files->own;
    if (g_str_has_prefix(name, "urn:uuid:")) {
        ts_fail(error, TS_ERROR_INVALID,
                _("Some of the planes are in another file, which the OME-XML does not name. Save "
                  "the set as one file."));
        return NULL;
    }
    if (g_strcmp0(name, files->other_name) != 0) {
        g_clear_pointer(&files->other, ts_tiff_close);
        g_autoptr(GBytes) bytes = ts_link_load(reader, name, error);
        files->other = bytes ? ts_tiff_open(bytes, reader->task, error) : NULL;
        files->other_name = name;
        if (bytes && !files->other)
            g_prefix_error(error, "%s: ", name);
    }
    return files->other;
}

static bool read_plane(Files *files, const TsTiffSeries *series, guint64 plane,
                       const TsTiffPlace *place, TsReader *reader, TsRaster *raster, GError **error)
{
    const TsTiffRun *run = ts_tiff_find_run(series, plane);
    TsTiffFile *file = open_part(files, run ? run->file : NULL, reader, error);
    if (!file)
        return false;
    guint64 skip = run ? plane - run->first : 0;
    guint64 number = run ? run->page + (run->bare ? 0 : skip) : G_MAXUINT64;
    if (number >= file->pages->len ||
        !ts_tiff_pages_match(ts_tiff_page(file, number), &series->page))
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The TIFF is damaged or cut short: plane %zu of those that it describes "
                         "is missing."),
                       (size_t)plane + 1);
    return ts_tiff_read_page(file, ts_tiff_page(file, number), run && run->bare ? skip : 0, series,
                             place, reader->task, raster, error);
}

static bool read_planes(Files *files, const TsTiffSeries *series, const TsTiffSpan *spans,
                        TsReader *reader, TsRaster *raster, GError **error)
{
    TsTiffPlace place;
    memcpy(place.spans, spans + series->n_outer, sizeof place.spans);
    size_t count = 1;
    for (int i = 0; i < series->n_outer; i++)
        count *= spans[i].count;
    for (size_t number = 0; number < count; number++) {
        guint64 plane = 0, planes = 1;
        place.start = 0;
        size_t rest = number;
        for (int i = series->n_outer - 1; i >= 0; i--) {
            size_t length = MAX(spans[i].count, 1), step = rest % length;
            rest /= length;
            place.start += step * spans[i].stride;
            plane += (spans[i].first + step) * planes;
            planes *= series->outer[i].size;
        }
        if (!read_plane(files, series, plane, &place, reader, raster, error))
            return false;
    }
    return true;
}

static bool apply_mask(TsTiffFile *file, const TsTiffPage *page, TsTask *task, TsRaster *raster,
                       GError **error)
{
    g_auto(TsTiffSeries) series = {0};
    ts_tiff_series_start(&series, page);
    series.indices = series.uninverted = true;
    g_auto(TsRaster) mask = {0};
    TsTiffPlace whole = {
        0, {{0, 1, 0}, {0, 1, 0}, {0, page->height, page->width}, {0, page->width, 1}}};
    if (!ts_tiff_make_raster(&series, (double[]){page->width, page->height, 1}, &mask, error) ||
        !ts_tiff_read_page(file, page, 0, &series, &whole, task, &mask, error))
        return false;
    size_t area = ts_grid_count(&mask.lattice);
    for (size_t i = 0; i < ts_grid_count(&raster->lattice); i++)
        if (mask.values[i % area] == 0)
            ts_raster_put(raster, i, NAN);
    return true;
}

/* GDAL keeps a mask in a file beside the image, unless it is asked for an internal one. */
static bool apply_mask_file(TsReader *reader, TsRaster *raster, GError **error)
{
    g_autofree char *path = reader->path ? g_strconcat(reader->path, MASK_SUFFIX, NULL) : NULL;
    if (!path || !g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return true;
    g_autofree char *name = g_path_get_basename(path);
    g_autoptr(GBytes) bytes = ts_link_load(reader, name, error);
    if (!bytes)
        return false;
    g_autoptr(TsTiffFile) file = ts_tiff_open(bytes, reader->task, error);
    const TsTiffPage *page = file ? ts_tiff_page(file, 0) : NULL;
    bool fits = page && page->width == (uint32_t)raster->lattice.n[0] &&
                page->height == (uint32_t)raster->lattice.n[1] && page->depth == 1 &&
                page->samples == 1;
    if (page && !fits)
        ts_fail(error, TS_ERROR_INVALID, _("The mask is not one plane of the image's size."));
    if (fits && apply_mask(file, page, reader->task, raster, error))
        return true;
    g_autofree char *shown = g_filename_display_name(name);
    g_prefix_error(error, "%s: ", shown);
    return false;
}

static void add_links(const char *path, GStrvBuilder *paths)
{
    g_autofree char *mask = g_strconcat(path, MASK_SUFFIX, NULL);
    if (g_file_test(mask, G_FILE_TEST_IS_REGULAR))
        g_strv_builder_add(paths, mask);
    ts_tiff_ome_links(path, paths);
}

static void calibrate(const TsTiffSeries *series, TsReader *reader, TsRaster *raster)
{
    TsGrid *lattice = &raster->lattice;
    bool measured = *series->units && !g_str_equal(series->units, "px");
    raster->calibrated = measured;
    for (int axis = 0; axis < lattice->dim; axis++) {
        double spacing = series->spacing[axis];
        lattice->spacing[axis] = spacing > 1e-30 && spacing < 1e30 ? spacing : 1;
        lattice->origin[axis] = series->origin[axis];
        raster->calibrated |= lattice->spacing[axis] != 1;
    }
    if (raster->calibrated)
        memcpy(raster->frame.units, series->units, sizeof series->units);
    if (lattice->dim == 3 && series->lacks_depth && reader->options->pixel_size[2] == 0)
        ts_notices_add(reader->input->notices, TS_NO_REMEDY,
                       _("The file does not say how far apart its slices are, so %g %s was "
                         "assumed. Give all three sides with --pixel-size."),
                       lattice->spacing[2], series->units);
    if (series->is_array && lattice->dim == 3 && lattice->n[0] == 2 && lattice->n[1] > 8)
        ts_reader_guess(reader, "doubt", "axes",
                        _("The array was read as a stack only 2 pixels wide. If its last axis has "
                          "channels, name the axes when saving it."));
}

static bool decode_tiff(TsReader *reader, TsRaster *raster, GError **error)
{
    g_autoptr(GBytes) bytes = g_bytes_new_static(reader->data, reader->size);
    g_auto(Files) files = {.own = ts_tiff_open(bytes, reader->task, error)};
    g_auto(TsTiffSeries) series = {0};
    if (!files.own || !describe(files.own, reader, &series, error))
        return false;

    double n[3];
    for (int axis = 0; axis < 3; axis++)
        n[axis] = ts_tiff_extent(&series, "XYZ"[axis]);
    int channel, time;
    if (!ts_reader_pick_plane(reader, (int)fmin(ts_tiff_extent(&series, 'C'), G_MAXINT),
                              (int)fmin(ts_tiff_extent(&series, 'T'), G_MAXINT), &channel, &time,
                              error) ||
        !ts_tiff_make_raster(&series, n, raster, error))
        return false;
    TsTiffSpan spans[MOST_AXES] = {0};
    choose_spans(&series, &raster->lattice, channel, time, spans);
    if (!read_planes(&files, &series, spans, reader, raster, error) ||
        !(series.mask ? apply_mask(files.own, series.mask, reader->task, raster, error)
                      : apply_mask_file(reader, raster, error)))
        return false;
    calibrate(&series, reader, raster);
    return ts_raster_orient(raster, series.page.orientation, error);
}

static TsMatch probe_tiff(const TsProbe *probe)
{
    return TS_PROBE_BEGINS(probe, "II*\0") || TS_PROBE_BEGINS(probe, "MM\0*") ||
                   TS_PROBE_BEGINS(probe, "II+\0") || TS_PROBE_BEGINS(probe, "MM\0+")
               ? TS_MATCH_SIGNATURE
               : TS_MATCH_NONE;
}

const TsFormat ts_tiff_format = {"tiff",
                                 "tif tiff",
                                 probe_tiff,
                                 .decode = decode_tiff,
                                 .linked_files = add_links,
                                 .write_field = ts_write_tiff,
                                 .holds = ts_tiff_holds,
                                 .title = N_("TIFF image")};
