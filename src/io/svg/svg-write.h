/* Lines as the paths of an SVG. */
#pragma once

#include "io/base/writer.h"

void ts_write_lines_svg(const TsLineData *data, FILE *stream);
