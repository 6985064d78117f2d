#include "io/image/tiff/file.h"

#include "io/image/raster.h"

/* Directories may share their tags' data, but reading them all takes no more than this. */
#define MOST_TRAFFIC(size) (16 * (guint64)(size) + (256 << 20))

static tmsize_t on_read(thandle_t handle, void *data, tmsize_t wanted)
{
    TsTiffFile *file = handle;
    gsize size;
    const guint8 *bytes = g_bytes_get_data(file->bytes, &size);
    if (file->position >= size || file->shift >= size - file->position)
        return 0;
    size_t count = MIN((size_t)wanted, size - file->position - file->shift);
    memcpy(data, bytes + file->position + file->shift, count);
    file->position += count;
    file->traffic += count;
    return (tmsize_t)count;
}

static toff_t on_size(thandle_t handle)
{
    return g_bytes_get_size(((TsTiffFile *)handle)->bytes);
}

static toff_t on_seek(thandle_t handle, toff_t offset, int whence)
{
    TsTiffFile *file = handle;
    file->position = offset + (whence == SEEK_CUR   ? file->position
                               : whence == SEEK_END ? on_size(handle)
                                                    : 0);
    return file->position;
}

static int on_close(G_GNUC_UNUSED thandle_t handle)
{
    return 0;
}

G_GNUC_PRINTF(4, 0)
static int on_error(G_GNUC_UNUSED TIFF *tiff, void *data, G_GNUC_UNUSED const char *module,
                    const char *format, va_list args)
{
    TsTiffFile *file = data;
    if (!*file->reason)
        g_vsnprintf(file->reason, sizeof file->reason, format, args);
    return 1;
}

/* libtiff only warns of a description past the end of the file, which is where OME-XML often is. */
G_GNUC_PRINTF(4, 0)
static int on_warning(G_GNUC_UNUSED TIFF *tiff, void *data, G_GNUC_UNUSED const char *module,
                      const char *format, va_list args)
{
    TsTiffFile *file = data;
    char text[80];
    if (g_str_has_prefix(format, "IO error") && g_vsnprintf(text, sizeof text, format, args) > 0)
        file->cut_short |= strstr(text, "ImageDescription") != NULL;
    file->undeclared |= strstr(format, "Defining non-color channels as ExtraSamples") != NULL;
    return 1;
}

bool ts_tiff_fail(const TsTiffFile *file, GError **error)
{
    return ts_fail_damaged(error, "TIFF", file->reason);
}

static const char *description_of(TIFF *tiff)
{
    const char *text = NULL;
    return TIFFGetField(tiff, TIFFTAG_IMAGEDESCRIPTION, &text) && text ? text : "";
}

static TsTiffPage describe_page(TIFF *tiff)
{
    TsTiffPage page = {TIFFCurrentDirOffset(tiff), .photometric = PHOTOMETRIC_MINISBLACK};
    uint16_t planar = 0, extras = 0, *kinds = NULL;
    uint32_t type = 0;
    TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &page.width);
    TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &page.height);
    TIFFGetField(tiff, TIFFTAG_PHOTOMETRIC, &page.photometric);
    TIFFGetField(tiff, TIFFTAG_SUBFILETYPE, &type);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_IMAGEDEPTH, &page.depth);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_BITSPERSAMPLE, &page.bits);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLESPERPIXEL, &page.samples);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLEFORMAT, &page.format);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_PLANARCONFIG, &planar);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_COMPRESSION, &page.compression);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_ORIENTATION, &page.orientation);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_EXTRASAMPLES, &extras, &kinds);
    page.planar = planar == PLANARCONFIG_SEPARATE && page.samples > 1;
    page.reduced = type & FILETYPE_REDUCEDIMAGE;
    page.is_mask = type & FILETYPE_MASK;
    int colours = page.photometric == PHOTOMETRIC_RGB && page.samples >= 3 ? 3 : 1;
    page.has_alpha = page.photometric <= PHOTOMETRIC_MASK && page.samples > colours && extras > 0 &&
                     kinds && kinds[0] != EXTRASAMPLE_UNSPECIFIED;
    return page;
}

/* `kept` counts the bytes of the descriptions so far, which are no more than the file's. */
static bool add_page(TsTiffFile *file, size_t *kept, GError **error)
{
    if (file->pages->len >= TS_MAX_TIFF_PAGES)
        return ts_fail(error, TS_ERROR_LIMIT,
                       _("The TIFF has more than %d pages, which is the limit. Split it."),
                       TS_MAX_TIFF_PAGES);
    TsTiffPage page = describe_page(file->tiff);
    /* OpenCV does not declare its alpha. */
    page.has_alpha |= file->undeclared && page.photometric == PHOTOMETRIC_RGB && page.samples == 4;
    const char *text = description_of(file->tiff);
    if ((*text == '{' || g_str_has_prefix(text, "shape=")) &&
        (*kept += strlen(text)) <= on_size(file))
        page.shape = g_strdup(text);
    g_array_append_val(file->pages, page);
    return (!file->cut_short && file->traffic <= MOST_TRAFFIC(on_size(file)) && page.width &&
            page.height && page.depth && page.samples) ||
           ts_tiff_fail(file, error);
}

static bool list_pages(TsTiffFile *file, TsTask *task, GError **error)
{
    for (size_t kept = 0;;) {
        if (!add_page(file, &kept, error) || !ts_task_check(task, error))
            return false;
        if (TIFFLastDirectory(file->tiff))
            return true;
        if (!TIFFReadDirectory(file->tiff))
            return ts_tiff_fail(file, error);
    }
}

bool ts_tiff_list_children(TsTiffFile *file, GError **error)
{
    uint16_t count = 0;
    guint64 *stored = NULL;
    if (!ts_tiff_select(file, ts_tiff_page(file, 0), error))
        return false;
    if (!TIFFGetField(file->tiff, TIFFTAG_SUBIFD, &count, &stored) || !stored)
        return true;
    g_autofree guint64 *offsets = g_memdup2(stored, count * sizeof *stored);
    size_t kept = 0;
    for (int i = 0; i < count; i++)
        if (!ts_tiff_select(file, &(TsTiffPage){.offset = offsets[i]}, error) ||
            !add_page(file, &kept, error))
            return false;
    return true;
}

static void clear_page(void *page)
{
    g_free(((TsTiffPage *)page)->shape);
}

TsTiffFile *ts_tiff_open(GBytes *bytes, TsTask *task, GError **error)
{
    g_autoptr(TsTiffFile) file = g_new0(TsTiffFile, 1);
    file->bytes = g_bytes_ref(bytes);
    file->pages = g_array_new(FALSE, FALSE, sizeof(TsTiffPage));
    g_array_set_clear_func(file->pages, clear_page);
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    TIFFOpenOptionsSetErrorHandlerExtR(options, on_error, file);
    TIFFOpenOptionsSetWarningHandlerExtR(options, on_warning, file);
    TIFFOpenOptionsSetMaxSingleMemAlloc(options, (tmsize_t)on_size(file) + (256 << 20));
    file->tiff = TIFFClientOpenExt("TIFF", "rm", file, on_read, on_read, on_seek, on_close, on_size,
                                   NULL, NULL, options);
    TIFFOpenOptionsFree(options);
    if (!file->tiff) {
        ts_tiff_fail(file, error);
        return NULL;
    }
    file->description = g_strdup(description_of(file->tiff));
    return list_pages(file, task, error) ? g_steal_pointer(&file) : NULL;
}

void ts_tiff_close(TsTiffFile *file)
{
    if (!file)
        return;
    g_clear_pointer(&file->tiff, TIFFClose);
    g_array_unref(file->pages);
    g_bytes_unref(file->bytes);
    g_free(file->description);
    g_free(file);
}

bool ts_tiff_select(TsTiffFile *file, const TsTiffPage *page, GError **error)
{
    file->shift = 0;
    return TIFFCurrentDirOffset(file->tiff) == page->offset ||
           TIFFSetSubDirectory(file->tiff, page->offset) || ts_tiff_fail(file, error);
}

bool ts_tiff_pages_match(const TsTiffPage *a, const TsTiffPage *b)
{
    bool grey =
        a->photometric <= PHOTOMETRIC_MINISBLACK && b->photometric <= PHOTOMETRIC_MINISBLACK;
    return a->width == b->width && a->height == b->height && a->depth == b->depth &&
           a->bits == b->bits && a->samples == b->samples && a->format == b->format &&
           a->has_alpha == b->has_alpha && (grey || a->photometric == b->photometric);
}

/* How libtiff passes a tag depends on whether it, or a library beside it, knows the tag. */
const void *ts_tiff_get_tag(TIFF *tiff, uint32_t tag, TIFFDataType type, uint32_t *count)
{
    const TIFFField *field = TIFFFindField(tiff, tag, TIFF_ANY);
    const void *data = NULL;
    uint16_t few = 0;
    *count = 0;
    if (!field || TIFFFieldDataType(field) != type)
        return NULL;
    if (!TIFFFieldPassCount(field)) {
        if (type == TIFF_ASCII && TIFFGetField(tiff, tag, &data) && data)
            *count = strlen(data);
    } else if (TIFFFieldReadCount(field) == TIFF_VARIABLE2) {
        TIFFGetField(tiff, tag, count, &data);
    } else if (TIFFGetField(tiff, tag, &few, &data)) {
        *count = few;
    }
    *count = data ? *count : 0;
    return data;
}
