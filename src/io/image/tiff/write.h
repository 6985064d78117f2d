/* A field as a TIFF with ImageJ's calibration. */
#pragma once

#include "io/base/writer.h"

bool ts_write_tiff(const TsFieldData *field, FILE *stream, GError **error);
bool ts_tiff_holds(const TsGrid *grid, GError **error);
