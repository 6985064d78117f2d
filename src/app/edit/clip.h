/* Curves on the clipboard. No GTK. */
#pragma once

#include "app/edit/editor.h"

#define TS_CLIP_TYPE "application/x-tauscope-curves"

/* The selected curves, for another of Tauscope's windows, and as SVG for other programs. */
GBytes *ts_clip_copy(const TsEditor *editor);
GBytes *ts_clip_copy_svg(const TsEditor *editor);

/* Adds and selects the curves, as one step of undo: round `at`, or where they were if that is NULL.
 * They are scaled and moved if they would be out of sight. */
bool ts_clip_paste(TsEditor *editor, GBytes *clip, const TsPoint *at, GError **error);
