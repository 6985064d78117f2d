/* PBM, PGM and PPM, as text or binary, with up to 16 bits. */
#include "io/base/binary.h"
#include "io/image/raster.h"

typedef struct {
    const guint8 *at, *end;
} Cursor;

/* The next integer of at most `most_digits`, after any spaces and comments; −1 if there is none. */
static double next_integer(Cursor *cursor, int most_digits)
{
    bool comment = false;
    for (; cursor->at < cursor->end; cursor->at++) {
        comment = *cursor->at == '#' || (comment && *cursor->at != '\n' && *cursor->at != '\r');
        if (!comment && !g_ascii_isspace(*cursor->at))
            break;
    }
    double value = -1;
    for (; most_digits > 0 && cursor->at < cursor->end && g_ascii_isdigit(*cursor->at);
         most_digits--)
        value = 10 * fmax(value, 0) + (*cursor->at++ - '0');
    return value;
}

static bool decode_pnm(TsReader *reader, TsRaster *raster, GError **error)
{
    int kind = reader->data[1] - '1';
    bool text = kind < 3, bitmap = kind % 3 == 0;
    int channels = kind % 3 == 2 ? 3 : 1;
    Cursor cursor = {reader->data + 2, reader->data + reader->size};
    double width = next_integer(&cursor, 20), height = next_integer(&cursor, 20);
    double white = bitmap ? 1 : next_integer(&cursor, 20);
    if (width < 0 || height < 0 || white < 1 || white > 65535 || cursor.at == cursor.end)
        return ts_fail_damaged(error, "PNM", NULL);
    if (!ts_check_pixels(width * height, error))
        return false;

    int size = white > 255 && !text ? 2 : 1;
    double needed = (bitmap && !text ? ceil(width / 8) : width * channels * size) * height;
    /* One space ends the header, but some writers on Windows put CR LF. */
    bool windows = (double)(cursor.end - cursor.at) == needed + 2 && *cursor.at == '\r';
    cursor.at += windows ? 2 : 1;
    if (needed > (double)(cursor.end - cursor.at))
        return ts_fail_damaged(error, "PNM", NULL);
    if (!ts_raster_init(raster, 2, width, height, 1, white, false, error) ||
        (channels == 3 && !ts_raster_add_codes(raster, TS_CODES_COLOURS, error)))
        return false;

    size_t columns = raster->lattice.n[0];
    for (size_t y = 0; y < (size_t)height; y++) {
        if (!ts_task_check(reader->task, error))
            return false;
        for (size_t x = 0; x < columns; x++) {
            double pixel[3];
            for (int channel = 0; channel < channels; channel++) {
                if (text) {
                    pixel[channel] = next_integer(&cursor, bitmap ? 1 : 20);
                } else if (bitmap) {
                    pixel[channel] = cursor.at[y * ((columns + 7) / 8) + x / 8] >> (7 - x % 8) & 1;
                } else {
                    pixel[channel] = (double)ts_load_bits(cursor.at, size, true);
                    cursor.at += size;
                }
                if (pixel[channel] < 0)
                    return ts_fail_damaged(error, "PNM", NULL);
            }
            if (bitmap)
                pixel[0] = pixel[0] == 0; /* 1 is black ink */
            ts_raster_set(raster, y * columns + x, pixel, channels);
        }
    }
    return true;
}

static bool is_pnm(const guint8 *data, size_t size)
{
    if (size < 3 || data[0] != 'P' || data[1] < '1' || data[1] > '6' || !g_ascii_isspace(data[2]))
        return false;
    /* "P1 0.5 2" is a named point in a list, and "P1 0 0 1" too if "P2" follows. */
    if (data[1] <= '3' && memmem(data, MIN(size, 200), "\nP", 2))
        return false;
    size_t at = 2;
    for (int words = 0; at < size && words < 3 && data[at] != '#'; at++) {
        if (!g_ascii_isdigit(data[at]) && !g_ascii_isspace(data[at]))
            return data[1] == '4' && words == 2;
        words += g_ascii_isspace(data[at]) && g_ascii_isdigit(data[at - 1]) && at > 2;
    }
    return true;
}

static TsMatch probe_pnm(const TsProbe *probe)
{
    return is_pnm(probe->data, probe->size) ? TS_MATCH_SIGNATURE : TS_MATCH_NONE;
}

const TsFormat ts_pnm_format = {"pnm", "pbm pgm ppm pnm", probe_pnm, .decode = decode_pnm};
