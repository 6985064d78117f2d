/* Notices when another program changes a file that was read. No GTK. */
#pragma once

#include <gio/gio.h>

typedef struct TsWatch TsWatch;

/* Calls `changed` when one of the NULL-terminated `paths` exists and differs from now. */
TsWatch *ts_watch_new(const char *const *paths, void (*changed)(void *data), void *data);
void ts_watch_free(TsWatch *watch);
