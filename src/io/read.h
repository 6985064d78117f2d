/* "Open this": any supported input to a shape. The format is chosen by content, then by extension.
 * Safe on any thread. Every error message begins with the file's name. */
#pragma once

#include "io/base/input.h"

/* `options` may be NULL. */
TsInput *ts_read_file(const char *path, const TsReadOptions *options, TsTask *task, GError **error);

/* The same for data in memory, such as a paste or a sample. `name` serves messages and the
 * extension; no other file is opened. */
TsInput *ts_read_bytes(GBytes *bytes, const char *name, const TsReadOptions *options, TsTask *task,
                       GError **error);

/* The other files that reading `path` would open, such as a ROS map's image. Quick. Free with
 * g_strfreev(). */
char **ts_linked_files(const char *path);

/* Lower-case extensions without the dot, for file dialogs. Free with g_strfreev(). */
char **ts_read_extensions(void);
