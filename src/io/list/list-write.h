/* CSV with a header: a field as one node a row, and lines as one point a row. */
#pragma once

#include "io/base/writer.h"

bool ts_write_csv(const TsFieldData *field, FILE *stream, GError **error);
void ts_write_lines_csv(const TsLineData *data, FILE *stream);
