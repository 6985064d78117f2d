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

/* The version of the library in use, such as "0.1.0". */
TS_PUBLIC const char *ts_version(void);

/* Each of these copies its arrays and returns a new shape, to release with ts_shape_unref(). */

/* Loose points of `dim` coordinates each. They have no inside. */
TS_PUBLIC TsShape *ts_shape_new_points(int dim, const double *coordinates, size_t count,
                                       GError **error);

/* Closed curves in the plane. `xy` holds x, y for every vertex, curve after curve, and `counts` the
 * number of vertices in each. Anticlockwise is +1; a clockwise curve inside another cuts a hole. */
TS_PUBLIC TsShape *ts_shape_new_curves(const double *xy, const size_t *counts, size_t n_curves,
                                       GError **error);

/* An image or stack, x fastest, whose non-zero pixels are inside. `size` and `pixel_size` have
 * `dim` elements, x first; `pixel_size` may be NULL for ones. */
TS_PUBLIC TsShape *ts_shape_new_mask(int dim, const int *size, const double *pixel_size,
                                     const uint8_t *pixels, GError **error);

/* A mesh of x, y, z vertices and three indices for each triangle, in any orientation. */
TS_PUBLIC TsShape *ts_shape_new_mesh(const double *vertices, size_t n_vertices,
                                     const uint32_t *triangles, size_t n_triangles, GError **error);

/* Called on the thread that called ts_compute(). Return FALSE to cancel. */
typedef gboolean (*TsProgress)(double fraction, void *data);

/* Computes `fields`, names between commas such as "signed,grad-x". `options` is NULL, or options of
 * the command line between spaces, such as "tau=0.5 grid=256": tau, tau-cells, precision, grid,
 * spacing, bounds, margin, sources, negative-inside, pruning, threads, engine and cpu. `progress`
 * may be NULL. Release the result with ts_result_unref(). */
TS_PUBLIC TsResult *ts_compute(TsShape *shape, const char *fields, const char *options,
                               TsProgress progress, void *data, GError **error);

/* A field's values, x fastest, owned by the result. NULL if it was not asked for. Masks are 0 or 1,
 * and nodes that a precision in bits could not resolve are NaN. */
TS_PUBLIC const double *ts_result_get_field(const TsResult *result, const char *name);

/* Returns the number of dimensions, and gives the number of nodes, the first node and the spacing
 * along x, y and z. An axis that the grid lacks has one node. Any of the three may be NULL. */
TS_PUBLIC int ts_result_get_grid(const TsResult *result, int size[3], double origin[3],
                                 double spacing[3]);

/* Both accept NULL. */
TS_PUBLIC void ts_shape_unref(TsShape *shape);
TS_PUBLIC void ts_result_unref(TsResult *result);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsShape, ts_shape_unref)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsResult, ts_result_unref)

G_END_DECLS

#endif
