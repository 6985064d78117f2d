/* The table of a session's measures, shown with the views of objects. Its selected row is the
 * style's chosen object. */
#pragma once

#include <gtk/gtk.h>

#include "app/model/session.h"

#define TS_TYPE_MEASURE_TABLE (ts_measure_table_get_type())
G_DECLARE_FINAL_TYPE(TsMeasureTable, ts_measure_table, TS, MEASURE_TABLE, GtkBox)

void ts_measure_table_set_session(TsMeasureTable *table, TsSession *session);
