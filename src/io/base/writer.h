/* What the writers of each format share. Private to src/io. */
#pragma once

#include <stdio.h>

#include "core/fields/geodesics.h"
#include "core/fields/objects.h"

/* All zeros gives the defaults. */
typedef struct {
    bool float64;
    int depth;      /* of a PNG texture: 8 (the default) or 16 */
    bool has_range; /* the values that a PNG texture maps to black and white */
    double range[2];
    GPtrArray *notices; /* may be NULL; else it receives what a writer has to say */
} TsWriteOptions;

extern const TsOptionTable ts_write_table;

typedef struct {
    const TsGrid *grid;
    const TsFrame *frame;
    const TsFieldInfo *info;
    const double *values;
    const char *path; /* that the stream will have, for its extension */
    bool negative_inside;
    bool is_integer; /* the items are unsigned integers: masks and labels */
    int item_size;   /* 1 for a mask, 4 for labels, else 4 or 8 */
    const TsWriteOptions *options;
    TsTask *task;
} TsFieldData;

/* `count` values from `start` as little-endian items. */
void ts_encode_items(const TsFieldData *field, size_t start, size_t count, guint8 *out);

/* Writes all the values so. Fails only when cancelled. */
bool ts_write_items(const TsFieldData *field, FILE *stream, GError **error);

/* Leaves out NaN. With no finite value, low is above high. */
void ts_value_range(const double *values, size_t count, double range[2]);

typedef bool (*TsFieldWriter)(const TsFieldData *field, FILE *stream, GError **error);

typedef struct {
    const TsGrid *grid;
    const TsFrame *frame;
    const TsLines *lines;
    const double *radii; /* one for each point, or NULL */
    const char *title;
} TsLineData;

typedef void (*TsLineWriter)(const TsLineData *data, FILE *stream);

typedef void (*TsMeshWriter)(const TsMesh *mesh, FILE *stream);

typedef struct {
    const TsGrid *grid;
    const TsFrame *frame;
    const TsCurves *curves;
    GPtrArray *notices; /* may be NULL */
} TsCurveData;

typedef void (*TsCurveWriter)(const TsCurveData *data, FILE *stream);

/* One input's rows of a table. */
typedef struct {
    const char *input; /* a file's name, in any encoding */
    const TsMeasures *measures;
    int channel; /* the layer of segments, or −1 */
} TsMeasured;

typedef void (*TsMeasureWriter)(const TsMeasured *inputs, size_t count, FILE *stream);

typedef struct {
    const TsGrid *grid;
    const TsFrame *frame;
    const TsRoute *route;
} TsRouteData;

typedef void (*TsRouteWriter)(const TsRouteData *data, FILE *stream);
