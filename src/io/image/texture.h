/* Fields as grey levels, and back. The text chunks Range, Field and Inside say what the levels
 * mean.
 */
#pragma once

#include "io/image/raster.h"

typedef struct {
    double range[2]; /* the values of black and white */
    int white;       /* 255 or 65535 */
    bool is_signed;  /* each level must stay on its value's side of zero */
    bool banded;     /* it is +0 and −0 over whole bands, so no level may lie on zero itself */
} TsTexture;

/* Fails for options that make no sense, and for labels that do not fit. */
bool ts_texture_plan(const TsFieldData *field, TsTexture *texture, GError **error);

int ts_texture_level(const TsTexture *texture, double value);

/* Tells a raster where its outline is, from those chunks. Any may be NULL. */
void ts_texture_recognise(const char *range, const char *field, const char *inside,
                          TsReader *reader, TsRaster *raster);
