/* The sidebar's section for the tool in hand: its hint, and the commands on the selection. */
#pragma once

#include <gtk/gtk.h>

#include "app/model/session.h"

#define TS_TYPE_EDIT_PANEL (ts_edit_panel_get_type())
G_DECLARE_FINAL_TYPE(TsEditPanel, ts_edit_panel, TS, EDIT_PANEL, GtkBox)

void ts_edit_panel_set_session(TsEditPanel *panel, TsSession *session);
