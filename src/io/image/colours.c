#include "io/image/colours.h"

#define SAMPLES 20000

static int channel_of(uint32_t code, int channel)
{
    return (int)(code >> (16 - 8 * channel) & 255);
}

/* The channel, from 1, that varies most, if it varies far more than luma and apart from it. */
static int find_telling(const TsRaster *raster)
{
    size_t count = ts_grid_count(&raster->lattice);
    double taken = 0, sums[4] = {0}, squares[4] = {0}, products[4] = {0};
    for (size_t i = 0; i < count; i += (count / SAMPLES) | 1, taken++) {
        for (int k = 0; k < 4; k++) {
            double value = k ? channel_of(raster->codes[i], k - 1) : (double)raster->values[i];
            sums[k] += value;
            squares[k] += value * value;
            products[k] += value * raster->values[i];
        }
    }
    int best = 0;
    for (int k = 0; k < 4; k++) {
        squares[k] -= sums[k] * sums[k] / taken;
        best = squares[k] > squares[best] ? k : best;
    }
    double shared = products[best] - sums[0] * sums[best] / taken;
    bool faint = squares[0] < 4 * taken; /* two levels, which is rounding */
    bool apart = faint || 2 * shared * shared < squares[0] * squares[best];
    return squares[best] > 9 * MAX(squares[0], taken) && apart ? best : 0;
}

bool ts_colours_choose(TsRaster *raster, TsReader *reader, GError **error)
{
    if (!raster->codes || raster->coding != TS_CODES_COLOURS || raster->full_scale != 255 ||
        reader->input->used.has_channel)
        return true;
    if (!reader->options->has_channel) {
        raster->telling_channel = raster->coloured ? find_telling(raster) : 0;
        return true;
    }
    int channel;
    if (!ts_reader_pick_channel(reader, 3, &channel, error))
        return false;
    for (size_t i = 0; i < ts_grid_count(&raster->lattice); i++)
        raster->values[i] = (float)channel_of(raster->codes[i], channel);
    g_clear_pointer(&raster->codes, g_free);
    raster->coloured = false;
    return true;
}
