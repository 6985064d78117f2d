/* The member "image" of a document: the pixels that its shape was cut from. */
#pragma once

#include "io/document/members.h"
#include "io/image/image.h"

bool ts_document_set_image(JsonObject *root, const TsImage *image, GError **error);

/* `base` is the document's shape, whose size the image must have. */
TsImage *ts_document_get_image(JsonNode *root, const TsShape *base, TsTask *task, GError **error);
