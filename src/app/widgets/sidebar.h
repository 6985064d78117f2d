/* The controls beside the picture. */
#pragma once

#include <adwaita.h>

#include "app/model/session.h"

#define TS_TYPE_SIDEBAR (ts_sidebar_get_type())
G_DECLARE_FINAL_TYPE(TsSidebar, ts_sidebar, TS, SIDEBAR, AdwBin)

/* `folded` names the sections that begin folded away. */
void ts_sidebar_set_session(TsSidebar *sidebar, TsSession *session, const char *const *folded);
char **ts_sidebar_folded(TsSidebar *sidebar);

void ts_sidebar_focus_tau(TsSidebar *sidebar);

/* Takes in a number that is still being typed. */
void ts_sidebar_commit(TsSidebar *sidebar);
