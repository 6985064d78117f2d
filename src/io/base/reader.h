/* What the readers of each format share. Private to src/io. */
#pragma once

#include "core/base/limit.h"
#include "io/base/input.h"

typedef struct {
    const guint8 *data;
    size_t size;
    const char *path; /* NULL for data in memory */
    const char *extension;
    const TsReadOptions *options;
    TsTask *task;
    TsInput *input; /* receives the guesses and the options used */
} TsReader;

void ts_reader_guess(TsReader *reader, const char *key, const char *value, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

/* The lower-case extension of a file name, or "". */
char *ts_extension_of(const char *name);

/* A whole file, within the limit on size. The message does not name the file. */
GBytes *ts_load_file(const char *path, TsTask *task, GError **error);

/* Sets a frame's units, unless they are too long or not plain text. */
void ts_frame_set_units(TsFrame *frame, const char *units);

/* One for each format that is not an image; for those, see raster.h. The text formats are given
 * UTF-8 with a NUL after it; see ts_text_decode(). */
TsShape *ts_read_svg(TsReader *reader, GError **error);
TsShape *ts_read_list(TsReader *reader, GError **error);
TsShape *ts_read_ros_map(TsReader *reader, GError **error);
TsShape *ts_read_obj(TsReader *reader, GError **error);
TsShape *ts_read_off(TsReader *reader, GError **error);
TsShape *ts_read_ply(TsReader *reader, GError **error);
TsShape *ts_read_ascii_stl(TsReader *reader, GError **error);
TsShape *ts_read_binary_stl(TsReader *reader, GError **error);
TsDocument *ts_read_document(TsReader *reader, GError **error);

/* The other file that reading `path` would open, which is a ROS map's image; or NULL. Quick. */
char *ts_linked_file(const char *path);
