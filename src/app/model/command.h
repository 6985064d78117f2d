/* The tauscope-cli line that draws what a session shows. No GTK. */
#pragma once

#include "app/model/session.h"

/* NULL if no file holds the shape as it is now. Quoted for a POSIX shell. */
char *ts_command_for_session(const TsSession *session, int pixels);
