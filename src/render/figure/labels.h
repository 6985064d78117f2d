/* Reads a field of labels between the nodes of a plane, quickly enough for every pixel. */
#pragma once

#include <math.h>

#include "render/render.h"

typedef struct {
    const double *values;
    int axes[2], n[2];
    double origin[2], per_unit[2];
} TsLabelReader;

static inline TsLabelReader ts_label_reader(const TsResult *result, TsField field,
                                            const int axes[2])
{
    TsLabelReader reader = {result->fields[field], .axes = {axes[0], axes[1]}};
    for (int i = 0; i < 2; i++) {
        reader.n[i] = result->grid.n[axes[i]];
        reader.origin[i] = result->grid.origin[axes[i]];
        reader.per_unit[i] = 1 / result->grid.spacing[axes[i]];
    }
    return reader;
}

/* The four nodes around a position vote with their bilinear weights, so that borders cut the
 * corners of cells as an outline does. NaN beyond the grid. */
static inline double ts_label_at(const TsLabelReader *reader, const double position[3])
{
    int low[2], step[2];
    double share[2];
    for (int i = 0; i < 2; i++) {
        double at = (position[reader->axes[i]] - reader->origin[i]) * reader->per_unit[i];
        if (!(at >= -0.5 && at < reader->n[i] - 0.5))
            return NAN;
        low[i] = (int)at;
        step[i] = at > 0 && low[i] < reader->n[i] - 1;
        share[i] = at - low[i];
    }
    const double *near = reader->values + (size_t)low[1] * reader->n[0] + low[0];
    const double *far = near + (step[1] ? reader->n[0] : 0);
    double labels[4] = {near[0], near[step[0]], far[0], far[step[0]]};
    if (labels[0] == labels[1] && labels[0] == labels[2] && labels[0] == labels[3])
        return labels[0];
    double winner = 0, most = -1;
    for (int i = 0; i < 4; i++) {
        double votes = 0;
        for (int j = 0; j < 4; j++)
            if (labels[j] == labels[i])
                votes += (j % 2 ? share[0] : 1 - share[0]) * (j / 2 ? share[1] : 1 - share[1]);
        winner = votes > most ? labels[i] : winner;
        most = MAX(votes, most);
    }
    return winner;
}
