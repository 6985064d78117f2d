/* The application: one process and one window for each start. */
#pragma once

#include <adwaita.h>

#define TS_TYPE_APPLICATION (ts_application_get_type())
G_DECLARE_FINAL_TYPE(TsApplication, ts_application, TS, APPLICATION, AdwApplication)

/* Call it before any thread exists: it sets the locale and may change the environment. */
TsApplication *ts_application_new(GError **error);

GSettings *ts_application_preferences(TsApplication *application);
