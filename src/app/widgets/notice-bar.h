/* Shows a session's notices, one at a time, each with a button that sets the option it names. For
 * an option of the last export it emits "export-again", with the name and the value. */
#pragma once

#include <adwaita.h>

#include "app/model/session.h"

#define TS_TYPE_NOTICE_BAR (ts_notice_bar_get_type())
G_DECLARE_FINAL_TYPE(TsNoticeBar, ts_notice_bar, TS, NOTICE_BAR, GtkBox)

void ts_notice_bar_set_session(TsNoticeBar *bar, TsSession *session);
