/* Independent references for the tests: the definitions, summed directly. */
#pragma once

#include "core/fields/scene.h"

/* In cells, in the order of oracle_fields. M stands in the place of `corrected`. */
#define ORACLE_VALUES 11
extern const TsField oracle_fields[ORACLE_VALUES];

typedef struct {
    double values[ORACLE_VALUES];
    double nearest;
} OracleNode;

/* The sources' positions in cells from the grid's origin, three numbers each. */
double *oracle_sources(const TsScene *scene);

/* The sums at a node in 128-bit MPFR, and the same in double for when every node is wanted. */
OracleNode oracle_mpfr(const TsScene *scene, const double *sources, size_t node, double tau);
OracleNode oracle_double(const TsScene *scene, const double *sources, size_t node, double tau);

/* The worst error at a node as a share of the accuracy contract, over the fields that the result
 * has. `worst_field` receives the field where it is. Infinite for NaN. */
double oracle_excess(const TsResult *result, size_t node, const OracleNode *truth,
                     TsField *worst_field);

/* The winding number as a plain sum of angles, or of solid angles. */
double oracle_winding(const TsShape *shape, const double point[3]);
