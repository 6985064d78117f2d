/* OME-TIFF, whose XML names the axes, measures the pixels, and says which file has each plane. */
#pragma once

#include "io/image/tiff/series.h"

TsTiffDialect ts_tiff_ome;

/* See TsFormat's `linked_files`. */
void ts_tiff_ome_links(const char *path, GStrvBuilder *paths);
