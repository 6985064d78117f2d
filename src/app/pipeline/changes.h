/* From a document and its settings to a scene, and comparisons that say what must be redone. No
 * GTK; safe on any thread. */
#pragma once

#include "io/base/document.h"
#include "render/render.h"

/* True if nothing is drawn yet. A curve's first vertex alone is nothing. */
bool ts_document_is_blank(const TsDocument *document);

/* A copy without the curves that have only their first vertex. */
TsDocument *ts_document_copy_finished(const TsDocument *document);

/* The scene of `document->settings`. `shape` is the document's own shape, or NULL to build it. */
TsScene *ts_document_to_scene(const TsDocument *document, TsShape *shape, TsTask *task,
                              GError **error);

bool ts_settings_equal(const TsSettings *a, const TsSettings *b);
bool ts_settings_same_scene(const TsSettings *a, const TsSettings *b);
bool ts_style_equal(const TsStyle *a, const TsStyle *b);

/* Copies what any figure can be drawn with at no cost: the camera, the colour scheme and the
 * profile's line. */
void ts_style_copy_camera(TsStyle *to, const TsStyle *from);

/* True if they differ only in the camera and in decoration, so that a computation begun for one is
 * worth finishing for the other. */
bool ts_style_same_fields(const TsStyle *a, const TsStyle *b);
