/* What the setting `labels` does to a shape. */
#pragma once

#include "core/base/notice.h"
#include "core/geometry/shape.h"

/* A new reference to the shape with the outline that the settings mean: ts_shape_outlined(), after
 * labels are chosen or parted. */
TsShape *ts_labels_apply(TsShape *shape, const TsSettings *settings, TsTask *task, GError **error);

/* Whether each label is an object. Where `separate` is only a default, it gives way for a plain
 * mask and for whatever ts_labels_check_separable() refuses. */
bool ts_labels_are_objects(const TsShape *shape, const TsSettings *settings);

/* Fails for fractional pixels and for layers that were merged, and names the remedy. */
bool ts_labels_check_separable(const TsShape *shape, GError **error);

/* The labels that an image has, rising, as uint32_t. */
GArray *ts_labels_present(const TsShape *shape);

/* Adds a notice if labels that touch are merged for want of a choice. */
void ts_labels_doubt(const TsShape *shape, const TsSettings *settings, GPtrArray *notices);

int ts_labels_compare(const void *a, const void *b);
