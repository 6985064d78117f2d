/* "Write this": data to a file, in the format that the extension names, atomically. */
#pragma once

#include "io/base/writer.h"

typedef enum {
    TS_WRITE_FIELD,
    TS_WRITE_LINES,
    TS_WRITE_SURFACE,
    TS_WRITE_CENTRELINES,
    TS_WRITE_MEASURES,
    TS_WRITE_ROUTE,
} TsWriteKind;

/* The usual extension of each format that takes this kind and, unless it is NULL, this grid. Free
 * with g_strfreev(). */
char **ts_write_extensions(TsWriteKind kind, const TsGrid *grid);

/* The same for a message: ".svg, .csv". */
char *ts_write_choices(TsWriteKind kind);

/* The title of the format that writes this kind under an extension, for _(); or NULL. */
const char *ts_write_title(TsWriteKind kind, const char *extension);

/* What ts_write_level_set() writes for a field. */
TsWriteKind ts_level_set_kind(TsField field, int dim);

/* Checks the extension before any work is done. Fails with TS_ERROR_USAGE and the choices. */
bool ts_write_check_path(TsWriteKind kind, const char *path, GError **error);

/* Whether the format can hold what lies on this grid. Writing checks it too, after the work. */
bool ts_write_check_grid(const char *path, const TsGrid *grid, GError **error);

/* Both checks, for ts_write_level_set(). */
bool ts_write_check_level_set(TsField field, const char *path, const TsGrid *grid, GError **error);

/* The result must hold the field. `options` may be NULL. */
bool ts_write_field(const TsResult *result, TsField field, const char *path,
                    const TsWriteOptions *options, TsTask *task, GError **error);

/* The level set of a field that the result holds: lines in 2D, a surface facing outward in 3D. For
 * `medial` in 2D it is the axis itself with the radius at each point, and `level` is ignored.
 * For `centreline` it is what ts_write_centrelines() writes. Fails, naming the field's range, if
 * the level set is empty. */
bool ts_write_level_set(const TsResult *result, TsField field, double level, const char *path,
                        TsTask *task, GError **error);

/* Whether the level set runs off the grid, so that what is written has loose ends. */
bool ts_level_set_is_cut(const TsResult *result, TsField field, double level);

/* The branches of the field `centreline`, with their radii and labels. `notices` may be NULL. */
bool ts_write_centrelines(TsScene *scene, const TsSettings *settings, const char *path,
                          GPtrArray *notices, TsTask *task, GError **error);

/* One table for all the inputs. It has the columns of z if one is in 3D, and `channel` if one has
 * it. */
bool ts_write_measures(const TsMeasured *inputs, size_t count, const char *path, GError **error);

/* The first says, before any work is done, whether the second can take a route on this grid. */
bool ts_write_check_route(const char *path, const TsGrid *grid, GError **error);
bool ts_write_route(const TsScene *scene, const TsRoute *route, const char *path, GError **error);
