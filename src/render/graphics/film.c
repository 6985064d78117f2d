#include "render/graphics/film.h"

#include <gif_lib.h>
#include <string.h>

#include "io/base/output.h"

#define UNCHANGED TS_PALETTE_SIZE

struct TsFilm {
    char *name;
    TsOutput *output;
    GifFileType *gif;
    TsPalette *palette;
    int width, height;
    uint8_t *shown; /* what a viewer has on its screen, at first UNCHANGED */
};

/* A failed write stays in the stream's error flag, where the commit finds it with its cause. */
static int write_bytes(GifFileType *gif, const GifByteType *bytes, int count)
{
    (void)fwrite(bytes, 1, count, gif->UserData);
    return count;
}

static bool fail(const TsFilm *film, int code, GError **error)
{
    return ts_fail(error, TS_ERROR_INVALID, _("%s: The picture could not be drawn: %s."),
                   film->name, GifErrorString(code));
}

static bool write_header(const TsFilm *film)
{
    TsColour colours[TS_PALETTE_SIZE];
    ts_palette_choose(film->palette, colours);
    GifColorType entries[TS_PALETTE_SIZE + 1] = {0};
    for (int i = 0; i < TS_PALETTE_SIZE; i++)
        entries[i] =
            (GifColorType){colours[i] >> 16 & 255, colours[i] >> 8 & 255, colours[i] & 255};
    ColorMapObject map = {
        .ColorCount = G_N_ELEMENTS(entries), .BitsPerPixel = 8, .Colors = entries};
    static const uint8_t for_ever[] = {1, 0, 0};
    EGifSetGifVersion(film->gif, true);
    return EGifPutScreenDesc(film->gif, film->width, film->height, 8, 0, &map) &&
           EGifPutExtensionLeader(film->gif, APPLICATION_EXT_FUNC_CODE) &&
           EGifPutExtensionBlock(film->gif, 11, "NETSCAPE2.0") &&
           EGifPutExtensionBlock(film->gif, sizeof for_ever, for_ever) &&
           EGifPutExtensionTrailer(film->gif);
}

TsFilm *ts_film_open(const char *path, int width, int height, TsPalette *palette, GError **error)
{
    g_autoptr(TsFilm) film = g_new(TsFilm, 1);
    *film = (TsFilm){
        g_filename_display_name(path),   ts_output_open(path, error), NULL, palette, width, height,
        g_malloc((size_t)width * height)};
    if (!film->output)
        return NULL;
    memset(film->shown, UNCHANGED, (size_t)width * height);
    int code = 0;
    film->gif = EGifOpen(ts_output_stream(film->output), write_bytes, &code);
    if (film->gif && write_header(film))
        return g_steal_pointer(&film);
    fail(film, film->gif ? film->gif->Error : code, error);
    return NULL;
}

/* Long runs compress best, so a pixel that has not changed is left out only if that does not break
 * a run of its colour. */
static void leave_out_unchanged(uint8_t *row, uint8_t *shown, int width)
{
    for (int x = 0; x < width; x++) {
        bool unchanged = row[x] == shown[x];
        shown[x] = row[x];
        if (unchanged && (x == 0 || row[x - 1] != row[x]))
            row[x] = UNCHANGED;
    }
}

bool ts_film_add(TsFilm *film, const TsColour *pixels, double seconds, GError **error)
{
    GraphicsControlBlock control = {.DisposalMode = DISPOSE_DO_NOT,
                                    .DelayTime = (int)lround(100 * seconds),
                                    .TransparentColor = UNCHANGED};
    GifByteType bytes[4];
    EGifGCBToExtension(&control, bytes);
    bool written = EGifPutExtension(film->gif, GRAPHICS_EXT_FUNC_CODE, sizeof bytes, bytes) &&
                   EGifPutImageDesc(film->gif, 0, 0, film->width, film->height, false, NULL);
    g_autofree uint8_t *row = g_malloc(film->width);
    for (size_t y = 0; written && y < (size_t)film->height; y++) {
        ts_palette_apply(film->palette, pixels + y * film->width, film->width, row);
        leave_out_unchanged(row, film->shown + y * film->width, film->width);
        written = EGifPutLine(film->gif, row, film->width);
    }
    return written || fail(film, film->gif->Error, error);
}

bool ts_film_finish(TsFilm *film, GError **error)
{
    int code = 0;
    return EGifCloseFile(g_steal_pointer(&film->gif), &code) ? ts_output_commit(film->output, error)
                                                             : fail(film, code, error);
}

void ts_film_free(TsFilm *film)
{
    if (film->gif)
        EGifCloseFile(film->gif, NULL);
    g_clear_pointer(&film->output, ts_output_free);
    g_free(film->name);
    g_free(film->shown);
    g_free(film);
}
