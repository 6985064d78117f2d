/* Files that another file names. A file from a stranger must not make Tauscope read anything else
 * on the machine, so only regular files in its own folder and below are opened. */
#pragma once

#include "io/base/reader.h"

/* The path of the file that `from` calls `name`. A name that leads out of the folder stands for the
 * file of that base name beside `from`, since it was most likely written on another machine. */
char *ts_link_find(const char *from, const char *name, GError **error);

/* Finds the file, records it among the input's paths, and loads it. Errors name it. */
GBytes *ts_link_load(TsReader *reader, const char *name, GError **error);

/* For a format's `linked_files`: up to `most` bytes of a regular file that has one of the
 * `extensions`, or else NULL; and the path of a name, if it can be found. */
GBytes *ts_link_peek(const char *path, const char *extensions, size_t most);
void ts_link_add(const char *from, const char *name, GStrvBuilder *paths);
