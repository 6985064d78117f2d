/* libtauscope: smooth distance fields, S = -tau log sum exp(-|X - Y_k| / tau), in 1 to 3
 * dimensions.
 *
 * Make a shape, choose options, call ts_compute() and read the fields by name. Shapes and results
 * are immutable, so threads may share them. A function that takes a GError returns NULL on failure.
 *
 * SPDX-License-Identifier: GPL-3.0-or-later
 */
#ifndef TAUSCOPE_H
#define TAUSCOPE_H

#include <glib.h>
#include <stddef.h>
#include <stdint.h>

G_BEGIN_DECLS

#define TS_PUBLIC __attribute__((visibility("default")))

typedef struct TsShape TsShape;
typedef struct TsResult TsResult;

#define TS_ERROR (ts_error_quark())
TS_PUBLIC GQuark ts_error_quark(void);

typedef enum {
    TS_ERROR_INVALID,   /* bad data, or a request that the input cannot answer */
    TS_ERROR_LIMIT,     /* past a limit of size or memory */
    TS_ERROR_CANCELLED, /* stopped on request */
    TS_ERROR_USAGE,     /* an unknown name, or an option out of range */
} TsError;

/* Both accept NULL. */
TS_PUBLIC void ts_shape_unref(TsShape *shape);
TS_PUBLIC void ts_result_unref(TsResult *result);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsShape, ts_shape_unref)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsResult, ts_result_unref)

G_END_DECLS

#endif
