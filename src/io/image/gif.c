/* GIF through giflib. An animation's frames are its times. */
#include <gif_lib.h>
#include <string.h>

#include "io/image/numbers.h"

#define MOST_FRAMES 65535 /* giflib keeps a record of each */

typedef struct {
    const TsReader *reader;
    size_t offset;
} Source;

static int on_read(GifFileType *gif, GifByteType *data, int wanted)
{
    Source *source = gif->UserData;
    size_t size = MIN((size_t)wanted, source->reader->size - source->offset);
    memcpy(data, source->reader->data + source->offset, size);
    source->offset += size;
    return (int)size;
}

static void close_gif(GifFileType *gif)
{
    DGifCloseFile(gif, &(int){0});
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(GifFileType, close_gif)

/* Reads up to the next frame's pixels. */
static bool find_frame(GifFileType *gif, GraphicsControlBlock *control)
{
    *control = (GraphicsControlBlock){.TransparentColor = NO_TRANSPARENT_COLOR};
    GifRecordType record;
    while (DGifGetRecordType(gif, &record) == GIF_OK && record != TERMINATE_RECORD_TYPE) {
        if (record == IMAGE_DESC_RECORD_TYPE)
            return DGifGetImageDesc(gif) == GIF_OK;
        int code;
        GifByteType *block;
        if (DGifGetExtension(gif, &code, &block) != GIF_OK)
            return false;
        if (block && code == GRAPHICS_EXT_FUNC_CODE)
            DGifExtensionToGCB(block[0], block + 1, control);
        while (block)
            if (DGifGetExtensionNext(gif, &block) != GIF_OK)
                return false;
    }
    return false;
}

/* Without decoding them. */
static int count_frames(const TsReader *reader)
{
    Source source = {.reader = reader};
    g_autoptr(GifFileType) gif = DGifOpen(&source, on_read, &(int){0});
    int count = 0;
    GifByteType *block = NULL;
    while (gif && count < MOST_FRAMES && find_frame(gif, &(GraphicsControlBlock){0})) {
        count++;
        for (bool more = DGifGetCode(gif, &(int){0}, &block); more && block;)
            more = DGifGetCodeNext(gif, &block);
    }
    return count;
}

/* Each frame may have a palette of its own, so where frames mix, only colours tell pixels apart. */
static bool read_palette(const GifFileType *gif, int transparent, TsCodes coding,
                         TsPalette *palette)
{
    const ColorMapObject *map = gif->Image.ColorMap ? gif->Image.ColorMap : gif->SColorMap;
    for (int i = 0; map && i < 256; i++) {
        GifColorType colour = i < map->ColorCount ? map->Colors[i] : (GifColorType){0};
        ts_palette_set(palette, i, colour.Red, colour.Green, colour.Blue,
                       i == transparent ? 0 : 255);
        if (coding == TS_CODES_COLOURS)
            palette->code[i] = colour.Red << 16 | colour.Green << 8 | colour.Blue;
    }
    return map && gif->Image.Width > 0 && gif->Image.Height > 0;
}

/* Puts a row of the frame on the canvas, leaving what is under the entry `skipped`. */
static void paint_row(const GifImageDesc *frame, int y, const GifPixelType *row, int skipped,
                      const TsPalette *palette, TsRaster *raster)
{
    const TsGrid *canvas = &raster->lattice;
    int width = frame->Top + y < canvas->n[1] ? MIN(frame->Width, canvas->n[0] - frame->Left) : 0;
    for (int x = 0, end; x < width; x = end + 1) {
        const GifPixelType *gap = skipped < 0 ? NULL : memchr(row + x, skipped, width - x);
        end = gap ? (int)(gap - row) : width;
        ts_raster_set_entries(raster, ts_grid_index(canvas, frame->Left + x, frame->Top + y, 0),
                              row + x, palette, end - x);
    }
}

static void fill(const GifImageDesc *area, int entry, const TsPalette *palette, TsRaster *raster)
{
    g_autofree GifPixelType *row = memset(g_malloc(area->Width), entry, area->Width);
    for (int y = 0; y < area->Height; y++)
        paint_row(area, y, row, NO_TRANSPARENT_COLOR, palette, raster);
}

/* With no palette it only passes over the frame. */
static bool read_frame(GifFileType *gif, int skipped, const TsPalette *palette, TsTask *task,
                       TsRaster *raster, GError **error)
{
    static const int first_rows[] = {0, 4, 2, 1}, row_steps[] = {8, 8, 4, 2};
    const GifImageDesc *frame = &gif->Image;
    g_autofree GifPixelType *row = g_malloc0(frame->Width);
    for (int pass = 0; pass < (frame->Interlace ? 4 : 1); pass++) {
        int step = frame->Interlace ? row_steps[pass] : 1;
        for (int y = first_rows[pass]; y < frame->Height; y += step) {
            if (!ts_task_check(task, error))
                return false;
            if (DGifGetLine(gif, row, frame->Width) != GIF_OK)
                return ts_fail_damaged(error, "GIF", NULL);
            if (palette)
                paint_row(frame, y, row, skipped, palette, raster);
        }
    }
    return true;
}

static bool start_canvas(const GifFileType *gif, bool has_alpha, TsCodes coding, TsRaster *raster,
                         GError **error)
{
    const GifImageDesc *frame = &gif->Image;
    return ts_raster_init(raster, 2, MAX(gif->SWidth, frame->Left + frame->Width),
                          MAX(gif->SHeight, frame->Top + frame->Height), 1, 255, has_alpha,
                          error) &&
           ts_raster_add_codes(raster, coding, error);
}

static bool decode_gif(TsReader *reader, TsRaster *raster, GError **error)
{
    Source source = {.reader = reader};
    g_autoptr(GifFileType) gif = DGifOpen(&source, on_read, &(int){0});
    int time, ground = 0;
    if (!ts_reader_pick_time(reader, count_frames(reader), &time, error))
        return false;
    TsPalette first, palette;
    TsCodes coding = time > 0 ? TS_CODES_COLOURS : TS_CODES_INDICES;
    for (int number = 0; number <= time; number++) {
        GraphicsControlBlock control;
        if (!gif || !find_frame(gif, &control) ||
            !read_palette(gif, control.TransparentColor, coding, &palette))
            return ts_fail_damaged(error, "GIF", NULL);
        int clear = control.TransparentColor;
        if (number == 0) {
            if (!start_canvas(gif, clear != NO_TRANSPARENT_COLOR, coding, raster, error))
                return false;
            first = palette;
            ground = (raster->alpha ? clear : gif->SBackGroundColor) & 255;
            GifImageDesc whole = {.Width = raster->lattice.n[0], .Height = raster->lattice.n[1]};
            if (raster->alpha || time > 0 || gif->Image.Width < whole.Width ||
                gif->Image.Height < whole.Height)
                fill(&whole, ground, &first, raster);
        }
        int disposal = number < time ? control.DisposalMode : DISPOSE_DO_NOT;
        if (!read_frame(gif, clear, disposal == DISPOSE_PREVIOUS ? NULL : &palette, reader->task,
                        raster, error))
            return false;
        if (disposal == DISPOSE_BACKGROUND)
            fill(&gif->Image, ground, &first, raster);
    }
    return true;
}

static TsMatch probe_gif(const TsProbe *probe)
{
    return TS_PROBE_BEGINS(probe, "GIF8") ? TS_MATCH_SIGNATURE : TS_MATCH_NONE;
}

const TsFormat ts_gif_format = {"gif", "gif", probe_gif, .decode = decode_gif};
