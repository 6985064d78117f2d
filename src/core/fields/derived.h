/* Fields that follow, node by node, from an engine's sums and a scene's own fields. */
#pragma once

#include "core/engine/problem/problem.h"
#include "core/fields/field.h"

typedef struct {
    const TsProblem *problem; /* solved */
    const double *exact, *inside, *outline_distance;
    int source_dim; /* 0 for loose points, 1 along curves, 2 on surfaces */
    bool filled;    /* the sources fill the inside */
    bool negative_inside;
} TsIngredients;

/* What a field is made from. */
typedef struct {
    bool sums, mean;
    int order;
    bool exact, inside, outline_distance;
} TsNeeds;

/* Adds a field's needs, and returns whether ts_derive() makes it. */
bool ts_derive_needs(TsField field, TsNeeds *needs);

void ts_derive(TsField field, const TsIngredients *from, double *out);

/* The engine's sum that a field is, or TS_N_SUMS. */
TsSum ts_field_sum(TsField field);
