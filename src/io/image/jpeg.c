/* JPEG through libjpeg, turned as its EXIF orientation says. */
#include <setjmp.h>
#include <stdio.h>
#include <string.h>

#include <jpeglib.h>

#include <jerror.h>

#include "io/image/raster.h"

#define EXIF_MARKER (JPEG_APP0 + 1)

typedef struct {
    struct jpeg_error_mgr manager;
    jmp_buf jump;
    char reason[JMSG_LENGTH_MAX];
} Failure;

static void on_error(j_common_ptr jpeg)
{
    Failure *failure = (Failure *)jpeg->err;
    jpeg->err->format_message(jpeg, failure->reason);
    longjmp(failure->jump, 1);
}

/* libjpeg only warns about missing data, and paints the rest grey. */
static void on_message(j_common_ptr jpeg, int level)
{
    int code = jpeg->err->msg_code;
    if (level < 0 && (code == JWRN_JPEG_EOF || code == JWRN_HIT_MARKER ||
                      code == JWRN_HUFF_BAD_CODE || code == JWRN_BOGUS_PROGRESSION))
        on_error(jpeg);
}

static int exif_orientation(jpeg_saved_marker_ptr marker)
{
    while (marker && (marker->data_length < 16 || memcmp(marker->data, "Exif\0", 6) != 0))
        marker = marker->next;
    return marker ? ts_exif_orientation(marker->data, marker->data_length) : 1;
}

static float ink_luma(const JSAMPLE *ink, bool inverted)
{
    double light[4];
    for (int i = 0; i < 4; i++)
        light[i] = inverted ? ink[i] : 255 - ink[i];
    return (float)(ts_luma(light[0], light[1], light[2]) * light[3] / 255);
}

/* Luma is the file's own. The colours are JFIF's, in 256ths. */
static void store_colours(const JSAMPLE *restrict row, size_t width, size_t start, TsRaster *raster)
{
    float *restrict values = raster->values + start;
    uint32_t *restrict codes = raster->codes + start;
    for (size_t x = 0; x < width; x++) {
        int luma = row[3 * x], cb = row[3 * x + 1] - 128, cr = row[3 * x + 2] - 128;
        int red = luma + 359 * cr / 256, green = luma - (88 * cb + 183 * cr) / 256;
        int blue = luma + 454 * cb / 256;
        values[x] = (float)luma;
        codes[x] = CLAMP(red, 0, 255) << 16 | CLAMP(green, 0, 255) << 8 | CLAMP(blue, 0, 255);
    }
    raster->coloured = true;
}

static bool read_pixels(j_decompress_ptr jpeg, TsReader *reader, TsRaster *raster, GError **error)
{
    jpeg_create_decompress(jpeg);
    jpeg_mem_src(jpeg, reader->data, reader->size);
    jpeg_save_markers(jpeg, EXIF_MARKER, 0xffff);
    jpeg_read_header(jpeg, TRUE);
    int orientation = exif_orientation(jpeg->marker_list);
    size_t width = jpeg->image_width;
    if (!ts_raster_init(raster, 2, width, jpeg->image_height, 1, 255, false, error))
        return false;
    raster->lossy = true;

    bool inks = jpeg->jpeg_color_space == JCS_CMYK || jpeg->jpeg_color_space == JCS_YCCK;
    bool coloured = jpeg->jpeg_color_space == JCS_YCbCr;
    if (coloured && !ts_raster_add_codes(raster, TS_CODES_COLOURS, error))
        return false;
    jpeg->out_color_space = inks ? JCS_CMYK : (coloured ? JCS_YCbCr : JCS_GRAYSCALE);
    jpeg_start_decompress(jpeg);
    JSAMPARRAY rows = jpeg->mem->alloc_sarray((j_common_ptr)jpeg, JPOOL_IMAGE, 4 * width, 1);
    while (jpeg->output_scanline < jpeg->output_height) {
        if (!ts_task_check(reader->task, error))
            return false;
        size_t start = jpeg->output_scanline * width;
        jpeg_read_scanlines(jpeg, rows, 1);
        if (coloured)
            store_colours(rows[0], width, start, raster);
        for (size_t x = 0; !coloured && x < width; x++)
            raster->values[start + x] =
                inks ? ink_luma(rows[0] + 4 * x, jpeg->saw_Adobe_marker) : (float)rows[0][x];
    }
    return ts_raster_orient(raster, orientation, error);
}

static bool read_guarded(j_decompress_ptr jpeg, TsReader *reader, TsRaster *raster, GError **error)
{
    Failure *failure = (Failure *)jpeg->err;
    if (setjmp(failure->jump))
        return ts_fail_damaged(error, "JPEG", failure->reason);
    return read_pixels(jpeg, reader, raster, error);
}

static bool decode_jpeg(TsReader *reader, TsRaster *raster, GError **error)
{
    Failure failure;
    struct jpeg_decompress_struct jpeg = {.err = jpeg_std_error(&failure.manager)};
    failure.manager.error_exit = on_error;
    failure.manager.emit_message = on_message;
    bool done = read_guarded(&jpeg, reader, raster, error);
    jpeg_destroy_decompress(&jpeg);
    return done;
}

static TsMatch probe_jpeg(const TsProbe *probe)
{
    return TS_PROBE_BEGINS(probe, "\xff\xd8\xff") ? TS_MATCH_SIGNATURE : TS_MATCH_NONE;
}

const TsFormat ts_jpeg_format = {"jpeg", "jpg jpeg", probe_jpeg, .decode = decode_jpeg};
