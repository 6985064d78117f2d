/* Colours are counted in bins of 6 bits a channel. The bins are cut into groups, each time across
 * the mean of the group and channel with the most squared error. giflib's own quantiser has 5 bits,
 * which shows as bands on a ramp, and takes only one picture. */
#include "render/graphics/palette.h"

#include <string.h>

#define BINS (1 << 18)
#define UNKNOWN 255

typedef struct {
    double weight, channels[3]; /* while counting, the pixels and their sums */
} Bin;

struct TsPalette {
    Bin bins[BINS];
    TsColour colours[TS_PALETTE_SIZE];
    uint8_t entries[BINS];
};

TsPalette *ts_palette_new(void)
{
    return g_new0(TsPalette, 1);
}

void ts_palette_free(TsPalette *palette)
{
    g_free(palette);
}

static int channel_of(TsColour colour, int channel)
{
    return (int)(colour >> (16 - 8 * channel) & 255);
}

static uint32_t bin_of(TsColour colour)
{
    return (colour >> 6 & 0x3f000) | (colour >> 4 & 0xfc0) | (colour >> 2 & 0x3f);
}

void ts_palette_count(TsPalette *palette, const TsColour *pixels, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        Bin *bin = &palette->bins[bin_of(pixels[i])];
        bin->weight++;
        for (int channel = 0; channel < 3; channel++)
            bin->channels[channel] += channel_of(pixels[i], channel);
    }
}

typedef struct {
    Bin *bins;
    size_t count;
    double mean[3], error;
    int widest;
} Group;

static Group measure(Bin *bins, size_t count)
{
    Group group = {bins, count, .error = 0};
    double total = 0;
    for (size_t i = 0; i < count; i++)
        total += bins[i].weight;
    for (int channel = 0; channel < 3; channel++) {
        double error = 0;
        for (size_t i = 0; i < count; i++)
            group.mean[channel] += bins[i].weight / total * bins[i].channels[channel];
        for (size_t i = 0; count > 1 && i < count; i++)
            error += bins[i].weight * pow(bins[i].channels[channel] - group.mean[channel], 2);
        group.widest = error > group.error ? channel : group.widest;
        group.error = MAX(error, group.error);
    }
    return group;
}

static void cut(Group *group, Group *other)
{
    Bin *bins = group->bins;
    size_t below = 0;
    for (size_t i = 0; i < group->count; i++) {
        if (bins[i].channels[group->widest] < group->mean[group->widest]) {
            Bin moved = bins[below];
            bins[below++] = bins[i];
            bins[i] = moved;
        }
    }
    *other = measure(bins + below, group->count - below);
    *group = measure(bins, below);
}

static TsColour colour_of(const double channels[3])
{
    TsColour colour = 0xff;
    for (int channel = 0; channel < 3; channel++)
        colour = colour << 8 | (TsColour)lround(channels[channel]);
    return colour;
}

void ts_palette_choose(TsPalette *palette, TsColour colours[TS_PALETTE_SIZE])
{
    /* By the root of its count, a thin line of its own colour is not lost beside a wide field. */
    size_t used = 0, commonest = 0;
    for (size_t i = 0; i < BINS; i++) {
        Bin bin = palette->bins[i];
        if (bin.weight == 0)
            continue;
        for (int channel = 0; channel < 3; channel++)
            bin.channels[channel] /= bin.weight;
        bin.weight = sqrt(bin.weight);
        palette->bins[used] = bin;
        commonest = bin.weight > palette->bins[commonest].weight ? used : commonest;
        used++;
    }
    /* The background has to match the page around the picture, so it has an entry to itself. */
    for (int i = 0; i < TS_PALETTE_SIZE; i++)
        palette->colours[i] = colour_of(palette->bins[commonest].channels);

    Group groups[TS_PALETTE_SIZE - 1] = {measure(palette->bins, used)};
    size_t count = 1;
    for (; count < G_N_ELEMENTS(groups); count++) {
        Group *worst = groups;
        for (size_t i = 1; i < count; i++)
            worst = groups[i].error > worst->error ? &groups[i] : worst;
        if (worst->error < 1e-6)
            break;
        cut(worst, &groups[count]);
    }
    for (size_t i = 0; i < count; i++)
        palette->colours[i + 1] = colour_of(groups[i].mean);
    memcpy(colours, palette->colours, sizeof palette->colours);
    memset(palette->entries, UNKNOWN, sizeof palette->entries);
    palette->entries[bin_of(colours[0])] = 0;
}

static uint8_t find_entry(const TsPalette *palette, TsColour colour)
{
    int best = 0, least = G_MAXINT;
    for (int entry = 0; entry < TS_PALETTE_SIZE; entry++) {
        int error = 0;
        for (int channel = 0; channel < 3; channel++) {
            int gap = channel_of(colour, channel) - channel_of(palette->colours[entry], channel);
            error += gap * gap;
        }
        best = error < least ? entry : best;
        least = MIN(error, least);
    }
    return (uint8_t)best;
}

void ts_palette_apply(TsPalette *palette, const TsColour *pixels, size_t count, uint8_t *entries)
{
    for (size_t i = 0; i < count; i++) {
        uint8_t *entry = &palette->entries[bin_of(pixels[i])];
        if (*entry == UNKNOWN)
            *entry = find_entry(palette, (pixels[i] & 0xfcfcfc) | 0x020202);
        entries[i] = *entry;
    }
}
