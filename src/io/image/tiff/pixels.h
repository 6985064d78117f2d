/* From the strips or tiles of one page into a raster, with the samples as they are stored. */
#pragma once

#include "io/image/raster.h"
#include "io/image/tiff/series.h"

/* The part of one of a page's axes that is wanted, and how far apart it lies in the raster. */
typedef struct {
    size_t first, count, stride;
} TsTiffSpan;

typedef struct {
    size_t start; /* in the raster */
    TsTiffSpan spans[TS_TIFF_INNER];
} TsTiffPlace;

/* Checks that the series' samples can be read, and allocates a raster of this size for them. */
bool ts_tiff_make_raster(const TsTiffSeries *series, const double n[3], TsRaster *raster,
                         GError **error);

/* Reads a page, or the bare plane that is `skip` planes after it. */
bool ts_tiff_read_page(TsTiffFile *file, const TsTiffPage *page, guint64 skip,
                       const TsTiffSeries *series, const TsTiffPlace *place, TsTask *task,
                       TsRaster *raster, GError **error);
