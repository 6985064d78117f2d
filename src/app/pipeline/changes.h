/* Comparisons of settings and of styles, which say what must be done again. No GTK. */
#pragma once

#include "render/render.h"

bool ts_settings_equal(const TsSettings *a, const TsSettings *b);
bool ts_settings_same_scene(const TsSettings *a, const TsSettings *b);
bool ts_style_equal(const TsStyle *a, const TsStyle *b);

/* Copies what any figure can be drawn with at no cost: the camera, the colour scheme and the
 * profile's line. */
void ts_style_copy_camera(TsStyle *to, const TsStyle *from);

/* True if they differ only in the camera and in decoration, so that a computation begun for one is
 * worth finishing for the other. */
bool ts_style_same_fields(const TsStyle *a, const TsStyle *b);
