/* Fields at any points, straight from the sources and the outline. */
#pragma once

#include "core/fields/scene.h"

/* The name of all the components of ∇S together, which points have in any dimension. */
#define TS_GRADIENT_NAME "gradient"
#define TS_MAX_COLUMNS (TS_N_FIELDS + TS_MAX_DIMENSIONS)

typedef struct {
    TsField field; /* TS_FIELD_GRAD_X for every component of the gradient */
    int axis;      /* of that component; else −1 */
} TsColumn;

/* What is wanted at each point. */
typedef struct {
    int count;
    TsColumn of[TS_MAX_COLUMNS];
} TsColumns;

bool ts_field_is_at_points(TsField field);

/* From names between commas. Refuses, by name, a field that exists only on a grid. */
bool ts_columns_parse(const char *names, int dim, TsColumns *columns, GError **error);

/* A shape made ready under one choice of the settings that make a scene. It builds its search
 * structures when they are first needed. It is reference-counted, and threads may share it. */
typedef struct TsLocator TsLocator;

TsLocator *ts_locator_new(TsShape *shape, const TsSettings *settings, TsTask *task, GError **error);
TsLocator *ts_locator_ref(TsLocator *locator);
void ts_locator_unref(TsLocator *locator);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsLocator, ts_locator_unref)

/* NULL above three dimensions. */
TsScene *ts_locator_scene(const TsLocator *locator);

/* Fails on the first that cannot be answered. A query checks this too. */
bool ts_points_check(const double *points, size_t count, int dim, GError **error);

/* `points` has the shape's number of coordinates for each. `values` receives one column after
 * another. */
bool ts_locator_query(TsLocator *locator, const TsSettings *settings, const TsColumns *columns,
                      const double *points, size_t count, double *values, TsTask *task,
                      GError **error);
