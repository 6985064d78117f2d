/* What is remembered from one start to the next. No GTK. */
#pragma once

#include <gio/gio.h>

#include "app/model/session.h"

/* From the installed schema, or else from the copy in the program. NULL, with an error, if that
 * cannot be unpacked. */
GSettings *ts_preferences_new(GError **error);

/* τ and the look of the picture. */
void ts_preferences_restore(GSettings *preferences, TsSession *session);
void ts_preferences_remember(GSettings *preferences, const TsSession *session);

/* Paths, the latest first. Free with g_strfreev(). */
char **ts_preferences_recent(GSettings *preferences);
void ts_preferences_add_recent(GSettings *preferences, const char *path);
