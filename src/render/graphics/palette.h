/* A few colours that stand for all those of some pictures. */
#pragma once

#include "render/graphics/colour.h"

#define TS_PALETTE_SIZE 255 /* a GIF keeps its last entry for pixels that do not change */

typedef struct TsPalette TsPalette;

TsPalette *ts_palette_new(void);
void ts_palette_free(TsPalette *palette);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsPalette, ts_palette_free)

/* Count the pixels of some pictures, and then choose the colours, once. */
void ts_palette_count(TsPalette *palette, const TsColour *pixels, size_t count);
void ts_palette_choose(TsPalette *palette, TsColour colours[TS_PALETTE_SIZE]);

/* The nearest entry to each pixel. There is no dithering, which would flicker and not compress. */
void ts_palette_apply(TsPalette *palette, const TsColour *pixels, size_t count, uint8_t *entries);
