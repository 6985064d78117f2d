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
typedef struct TsQuery TsQuery;

#define TS_ERROR (ts_error_quark())
TS_PUBLIC GQuark ts_error_quark(void);

typedef enum {
    TS_ERROR_INVALID,   /* bad data, or a request that the input cannot answer */
    TS_ERROR_LIMIT,     /* past a limit of size or memory */
    TS_ERROR_CANCELLED, /* stopped on request */
    TS_ERROR_USAGE,     /* an unknown name, or an option out of range */
} TsError;

/* What the items of an array are, in the machine's byte order. */
typedef enum {
    TS_ITEM_UINT8,
    TS_ITEM_INT8,
    TS_ITEM_UINT16,
    TS_ITEM_INT16,
    TS_ITEM_UINT32,
    TS_ITEM_INT32,
    TS_ITEM_UINT64,
    TS_ITEM_INT64,
    TS_ITEM_FLOAT32,
    TS_ITEM_FLOAT64,
} TsItemType;

#define TS_MAX_DIMENSIONS 64

/* The version of the library in use, such as "0.1.0". */
TS_PUBLIC const char *ts_version(void);

/* Each of these copies its arrays and returns a new shape, to release with ts_shape_unref(). */

/* Loose points of `dim` coordinates each, up to TS_MAX_DIMENSIONS. They have no inside. Above three
 * dimensions there is no grid, so only ts_query() takes them. */
TS_PUBLIC TsShape *ts_shape_new_points(int dim, const double *coordinates, size_t count,
                                       GError **error);

/* Points in 3D with a normal each, which give them an inside. */
TS_PUBLIC TsShape *ts_shape_new_cloud(const double *points, const double *normals, size_t count,
                                      GError **error);

/* Closed curves in the plane. `xy` holds x, y for every vertex, curve after curve, and `counts` the
 * number of vertices in each. Anticlockwise is +1; a clockwise curve inside another cuts a hole. */
TS_PUBLIC TsShape *ts_shape_new_curves(const double *xy, const size_t *counts, size_t n_curves,
                                       GError **error);

/* An image or stack, x fastest, whose non-zero pixels are inside. `size` and `pixel_size` have
 * `dim` elements, x first; `pixel_size` may be NULL for ones. */
TS_PUBLIC TsShape *ts_shape_new_mask(int dim, const int *size, const double *pixel_size,
                                     const uint8_t *pixels, GError **error);

/* The same from pixels of any type, the first of which is centred on `origin`, or on zero if that
 * is NULL. If `labelled`, each value is a label from 0 to 2^32 - 1, for the option `labels`. */
TS_PUBLIC TsShape *ts_shape_new_image(int dim, const int *size, const double *origin,
                                      const double *pixel_size, const void *pixels, TsItemType type,
                                      gboolean labelled, GError **error);

/* A mesh of x, y, z vertices and three indices for each triangle, in any orientation. */
TS_PUBLIC TsShape *ts_shape_new_mesh(const double *vertices, size_t n_vertices,
                                     const uint32_t *triangles, size_t n_triangles, GError **error);

/* Called on the thread that called ts_compute(). Return FALSE to cancel. */
typedef gboolean (*TsProgress)(double fraction, void *data);

/* Computes `fields`, names between commas such as "signed,grad-x". `options` is NULL, or options of
 * the command line between spaces, such as "tau=0.5 grid=256": any that is not about files or
 * pictures. `progress` may be NULL. Release the result with ts_result_unref(). */
TS_PUBLIC TsResult *ts_compute(TsShape *shape, const char *fields, const char *options,
                               TsProgress progress, void *data, GError **error);

/* The same with a speed for the geodesics at each node, x fastest, where 0 is a wall. `dim` and
 * `size` must be those of the grid. */
TS_PUBLIC TsResult *ts_compute_at_speed(TsShape *shape, const char *fields, const char *options,
                                        int dim, const int *size, const double *speeds,
                                        TsProgress progress, void *data, GError **error);

/* The path from a start down to `goal`, along "geodesic" or "exact-geodesic". Each of its `count`
 * rows has the coordinates, the length so far and the clearance. Free it with g_free(). */
TS_PUBLIC double *ts_result_find_path(const TsResult *result, const char *field, const double *goal,
                                      size_t *count, GError **error);

/* A field's values, x fastest, owned by the result. NULL if it was not asked for. Masks are 0 or 1,
 * and nodes that a precision in bits could not resolve are NaN. */
TS_PUBLIC const double *ts_result_get_field(const TsResult *result, const char *name);

/* The type that holds a field: TS_ITEM_UINT8 for a mask, TS_ITEM_UINT32 for labels, and else
 * TS_ITEM_FLOAT64. */
TS_PUBLIC TsItemType ts_field_get_type(const char *name);

/* Writes a field into the caller's array, one item for each node. FALSE if it was not asked for. */
TS_PUBLIC gboolean ts_result_copy_field(const TsResult *result, const char *name, TsItemType type,
                                        void *items);

/* Returns the number of dimensions, and gives the number of nodes, the first node and the spacing
 * along x, y and z. An axis that the grid lacks has one node. Any of the three may be NULL. */
TS_PUBLIC int ts_result_get_grid(const TsResult *result, int size[3], double origin[3],
                                 double spacing[3]);

/* Sentences on why the result may not be what was meant, each naming the option that changes it.
 * Free them with g_strfreev(). */
TS_PUBLIC char **ts_result_list_warnings(const TsResult *result);

/* Answers at any points, near or far, straight from the sources and the outline. It keeps its
 * search structures while the options that decide the grid stay the same. Threads may share it. */
TS_PUBLIC TsQuery *ts_query_new(TsShape *shape);

/* The coordinates in a point, and the values at each: one for a field, and one along every axis for
 * "gradient". The second gives 0 if a name is wrong. */
TS_PUBLIC int ts_query_get_dim(const TsQuery *query);
TS_PUBLIC int ts_query_count_columns(const TsQuery *query, const char *fields);

/* Like ts_compute(), at `count` points. `values` receives one column after another, in the order of
 * `fields`. A field that exists only on a grid is refused. Above three dimensions there are
 * "distance", "exact" and "gradient", and the options must give `tau`. */
TS_PUBLIC gboolean ts_query(TsQuery *query, const char *fields, const char *options,
                            const double *points, size_t count, double *values, TsProgress progress,
                            void *data, GError **error);

/* The warnings that have not been taken yet. Free them with g_strfreev(). */
TS_PUBLIC char **ts_query_take_warnings(TsQuery *query);

/* The plain Euclidean distance from each element of an array to the nearest one that is zero, or
 * infinity if none is. Here the axes are in C's order, the last being contiguous, and there may be
 * any number. `steps` is NULL for ones. `distances` has floats or doubles. `indices` is NULL, or
 * receives an array for each axis: the nearest zero's index along it. Of the options, only
 * `threads` counts. */
TS_PUBLIC gboolean ts_distance_transform(int dim, const size_t *shape, const double *steps,
                                         const void *pixels, TsItemType pixel_type, void *distances,
                                         TsItemType distance_type, int32_t *indices,
                                         const char *options, TsProgress progress, void *data,
                                         GError **error);

/* These accept NULL. */
TS_PUBLIC void ts_shape_unref(TsShape *shape);
TS_PUBLIC void ts_result_unref(TsResult *result);
TS_PUBLIC void ts_query_free(TsQuery *query);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsShape, ts_shape_unref)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsResult, ts_result_unref)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsQuery, ts_query_free)

G_END_DECLS

#endif
