/* The error domain of every layer. Messages are whole sentences fit to show a user. */
#pragma once

#include <glib.h>
#include <glib/gi18n-lib.h>
#include <stdbool.h>

#include "core/tauscope.h"

/* Sets `error` and returns false. */
bool ts_fail(GError **error, TsError code, const char *format, ...) G_GNUC_PRINTF(3, 4);
