/* The first frame of a GIF, through giflib. */
#include <gif_lib.h>
#include <string.h>

#include "io/image/raster.h"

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

/* Reads up to the first frame's pixels, noting its transparent colour. */
static bool find_frame(GifFileType *gif, int *transparent)
{
    GifRecordType record;
    while (DGifGetRecordType(gif, &record) == GIF_OK && record != TERMINATE_RECORD_TYPE) {
        if (record == IMAGE_DESC_RECORD_TYPE)
            return DGifGetImageDesc(gif) == GIF_OK;
        int code;
        GifByteType *block;
        GraphicsControlBlock control;
        if (DGifGetExtension(gif, &code, &block) != GIF_OK)
            return false;
        if (block && code == GRAPHICS_EXT_FUNC_CODE &&
            DGifExtensionToGCB(block[0], block + 1, &control) == GIF_OK)
            *transparent = control.TransparentColor;
        while (block)
            if (DGifGetExtensionNext(gif, &block) != GIF_OK)
                return false;
    }
    return false;
}

static bool read_frame(GifFileType *gif, TsTask *task, TsRaster *raster, GError **error)
{
    int transparent = NO_TRANSPARENT_COLOR;
    if (!find_frame(gif, &transparent))
        return ts_fail_damaged(error, "GIF", NULL);
    const GifImageDesc *frame = &gif->Image;
    const ColorMapObject *map = frame->ColorMap ? frame->ColorMap : gif->SColorMap;
    if (!map || frame->Width < 1 || frame->Height < 1)
        return ts_fail_damaged(error, "GIF", NULL);
    bool has_alpha = transparent != NO_TRANSPARENT_COLOR;
    if (!ts_raster_init(raster, 2, MAX(gif->SWidth, frame->Left + frame->Width),
                        MAX(gif->SHeight, frame->Top + frame->Height), 1, 255, has_alpha, error) ||
        !ts_raster_add_codes(raster, TS_CODES_INDICES, error))
        return false;

    double palette[256][4] = {{0}};
    for (int i = 0; i < map->ColorCount && i < 256; i++) {
        palette[i][0] = map->Colors[i].Red;
        palette[i][1] = map->Colors[i].Green;
        palette[i][2] = map->Colors[i].Blue;
        palette[i][3] = i == transparent ? 0 : 255;
    }
    int ground = (has_alpha ? transparent : gif->SBackGroundColor) & 255;
    bool covered = frame->Width == raster->lattice.n[0] && frame->Height == raster->lattice.n[1];
    for (size_t i = 0; !covered && i < ts_grid_count(&raster->lattice); i++)
        ts_raster_set_entry(raster, i, palette[ground], ground);

    static const int first_rows[] = {0, 4, 2, 1}, row_steps[] = {8, 8, 4, 2};
    g_autofree GifPixelType *row = g_malloc0(frame->Width);
    for (int pass = 0; pass < (frame->Interlace ? 4 : 1); pass++) {
        int step = frame->Interlace ? row_steps[pass] : 1;
        for (int y = first_rows[pass]; y < frame->Height; y += step) {
            if (!ts_task_check(task, error))
                return false;
            if (DGifGetLine(gif, row, frame->Width) != GIF_OK)
                return ts_fail_damaged(error, "GIF", NULL);
            size_t start = ts_grid_index(&raster->lattice, frame->Left, frame->Top + y, 0);
            for (int x = 0; x < frame->Width; x++)
                ts_raster_set_entry(raster, start + x, palette[row[x]], row[x]);
        }
    }
    return true;
}

static bool decode_gif(TsReader *reader, TsRaster *raster, GError **error)
{
    Source source = {.reader = reader};
    int code;
    GifFileType *gif = DGifOpen(&source, on_read, &code);
    if (!gif)
        return ts_fail_damaged(error, "GIF", NULL);
    bool done = read_frame(gif, reader->task, raster, error);
    DGifCloseFile(gif, &code);
    return done;
}

static TsMatch probe_gif(const TsProbe *probe)
{
    return TS_PROBE_BEGINS(probe, "GIF8") ? TS_MATCH_SIGNATURE : TS_MATCH_NONE;
}

const TsFormat ts_gif_format = {"gif", "gif", probe_gif, .decode = decode_gif};
