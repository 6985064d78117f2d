/* Comparisons of settings and of styles, which say what must be done again. No GTK. */
#pragma once

#include "render/render.h"

bool ts_settings_equal(const TsSettings *a, const TsSettings *b);
bool ts_settings_same_scene(const TsSettings *a, const TsSettings *b);
bool ts_settings_same_starts(const TsSettings *a, const TsSettings *b);
bool ts_style_equal(const TsStyle *a, const TsStyle *b);

/* True if they differ only in the camera and in decoration, so that a computation begun for one is
 * worth finishing for the other. */
bool ts_style_same_fields(const TsStyle *a, const TsStyle *b);
