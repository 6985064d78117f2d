/* The fields. Each has a value here and a row in table.c, which the scenes, the command line, the
 * window and the exporters all read. */
#pragma once

#include "core/geometry/grid.h"

typedef enum {
    TS_FIELD_DISTANCE,
    TS_FIELD_SIGNED,
    TS_FIELD_GRAD_X,
    TS_FIELD_GRAD_Y,
    TS_FIELD_GRAD_Z,
    TS_FIELD_GRAD_NORM,
    TS_FIELD_HESS_XX,
    TS_FIELD_HESS_XY,
    TS_FIELD_HESS_YY,
    TS_FIELD_HESS_XZ,
    TS_FIELD_HESS_YZ,
    TS_FIELD_HESS_ZZ,
    TS_FIELD_MEAN_CURVATURE,
    TS_FIELD_GAUSS_CURVATURE,
    TS_FIELD_K1,
    TS_FIELD_K2,
    TS_FIELD_WINDING,
    TS_FIELD_INSIDE,
    TS_FIELD_SOURCES,
    TS_FIELD_MEDIAL,
    TS_FIELD_EXACT,
    TS_FIELD_EXACT_SIGNED,
    TS_FIELD_SWEEP,
    TS_FIELD_ERROR,
    TS_FIELD_CORRECTED,
    TS_FIELD_SMOOTH_SIGNED,
    TS_FIELD_SMOOTH_GRAD_X,
    TS_FIELD_SMOOTH_GRAD_Y,
    TS_FIELD_SMOOTH_GRAD_Z,
    TS_FIELD_LABEL,
    TS_FIELD_NEAREST_LABEL,
    TS_FIELD_NEAREST_X,
    TS_FIELD_NEAREST_Y,
    TS_FIELD_NEAREST_Z,
    TS_FIELD_THICKNESS,
    TS_FIELD_CENTRELINE,
    TS_FIELD_EXACT_GEODESIC,
    TS_FIELD_GEODESIC,
    TS_N_FIELDS
} TsField;

typedef uint64_t TsFieldSet;
G_STATIC_ASSERT(TS_N_FIELDS <= 64);
#define TS_FIELD_BIT(field) ((TsFieldSet)1 << (field))

/* Fills `out`, a value for each node. See scene-private.h. */
typedef struct TsMaking TsMaking;
typedef bool TsFieldMaker(const TsMaking *making, double *out, GError **error);

/* Which of the engine's sums a field needs. Each includes S. */
enum {
    TS_NEEDS_S = 1 << 0,
    TS_NEEDS_MEAN = 1 << 1,
    TS_NEEDS_GRADIENT = 1 << 2,
    TS_NEEDS_HESSIAN = 1 << 3,
};

typedef struct {
    const char *name;
    const char *title; /* marked for translation: pass it through _() */
    int length_power;  /* its unit is the input's length to this power */
    int min_dim;
    bool is_mask;
    bool is_label; /* whole numbers, written as 32-bit integers */
    bool needs_inside;
    bool needs_start; /* the setting `from`; it is infinite where there is no way */
    bool is_signed;   /* a distance that is positive inside, unless `negative_inside` is set */

    /* How it is made. */
    TsFieldMaker *make; /* NULL if it is the engine's sum `part` as it stands */
    int part;           /* tells apart the fields that share a maker: an axis, say */
    bool is_fixed;      /* it does not depend on τ, so its scene keeps it */
    unsigned settings;  /* if kept: the TS_SETTING_ groups whose change makes it again */
    unsigned sums;      /* if not fixed: TS_NEEDS_ bits */
    TsFieldSet uses;    /* fixed fields that are made first, where the shape has them */
    bool flips;         /* `negative_inside` negates what `make` gives, if there is an inside */
    bool reads_pixels;  /* where the nodes are an image's pixels, it does without `uses` */
    bool overwrites_s;  /* `out` may be the array of S */
    bool is_borrowed;   /* its scene keeps it, and a view samples it from there */
    /* Optional: how many arrays of the grid's size its maker holds at once, besides `out`. */
    double (*workspace)(const TsShape *shape, const TsGrid *grid);
} TsFieldInfo;

const TsFieldInfo *ts_field_info(TsField field);

/* Fails with TS_ERROR_USAGE and the list of names. */
bool ts_field_parse(const char *name, TsField *field, GError **error);
bool ts_field_parse_list(const char *names, TsFieldSet *fields, GError **error);

/* The fields that a shape has. */
TsFieldSet ts_fields_of_shape(const TsShape *shape);
