/* Messages and progress, on standard error. */
#pragma once

#include "core/base/error.h"

/* One line after the program's name. Control characters in it, as from a file's name, are escaped.
 */
void console_message(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Redraws the progress line, if standard error is a terminal. */
void console_progress(const char *label, double fraction);
void console_clear_progress(void);
