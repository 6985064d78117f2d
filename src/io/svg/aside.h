/* Reading that answers a cancel at once, although librsvg cannot be interrupted. */
#pragma once

#include "io/base/reader.h"

typedef TsShape *(*TsShapeReader)(TsReader *reader, GError **error);

/* Runs `read` on a thread of its own, with copies of all that it uses. If the task is cancelled,
 * this returns, and leaves the thread to stop at its next check. */
TsShape *ts_read_aside(TsShapeReader read, TsReader *reader, GError **error);
