/* From a document, which may be half drawn, to a scene. No GTK; safe on any thread. */
#pragma once

#include "io/base/document.h"

/* True if nothing is drawn yet. A curve's first vertex alone is nothing. */
bool ts_document_is_blank(const TsDocument *document);

/* A copy without the curves that have only their first vertex. */
TsDocument *ts_document_copy_finished(const TsDocument *document);

/* The scene of `document->settings`. `shape` is the document's own shape, or NULL to build it.
 * `speed` names the file of speeds, or is NULL. */
TsScene *ts_document_to_scene(const TsDocument *document, TsShape *shape, const char *speed,
                              TsTask *task, GError **error);
