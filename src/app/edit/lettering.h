/* Text as editable outlines, in any installed font. No GTK. */
#pragma once

#include "io/base/document.h"

/* Adds closed paths to an array of TsPath, in ems from the start of the baseline, with y down. They
 * wind +1 round the ink, and letters that overlap are merged. Fails, with the other letters added,
 * if some have no outline in any font. */
bool ts_lettering_outline(const char *text, const char *font, GPtrArray *paths, GError **error);
