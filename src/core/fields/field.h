/* The one table of fields, read by the command line, the window and the exporters. */
#pragma once

#include "core/base/error.h"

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
    TS_N_FIELDS
} TsField;

typedef uint64_t TsFieldSet;
G_STATIC_ASSERT(TS_N_FIELDS <= 64);
#define TS_FIELD_BIT(field) ((TsFieldSet)1 << (field))

typedef struct {
    const char *name;
    const char *title; /* marked for translation: pass it through _() */
    int length_power;  /* its unit is the input's length to this power */
    int min_dim;
    bool is_mask;
    bool needs_inside;
    bool is_signed; /* positive inside, and flipped by `negative_inside` */
} TsFieldInfo;

const TsFieldInfo *ts_field_info(TsField field);

/* Fails with TS_ERROR_USAGE and the list of names. */
bool ts_field_parse(const char *name, TsField *field, GError **error);
bool ts_field_parse_list(const char *names, TsFieldSet *fields, GError **error);

/* The fields that a shape has. */
TsFieldSet ts_fields_of_shape(const TsShape *shape);
