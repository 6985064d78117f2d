/* The exact Euclidean distance transform of an array of any number of dimensions, in linear time
 * and with no memory but its outputs and a few lines. */
#pragma once

#include "core/base/task.h"

/* Axes are in array order: the last is contiguous. */
typedef struct {
    int dim;
    const size_t *size;
    const double *step; /* between neighbours along each axis; NULL for ones */

    const void *pixels; /* the sources are the zeros */
    TsItemType pixel_type;

    void *distances; /* may be `pixels` itself, if the types are the same */
    bool wide;       /* they are doubles, else floats */
    int32_t
        *nearest; /* NULL, or one array for each axis, for the nearest source's index along it */

    double scale;   /* if not 0, it multiplies the distances */
    bool is_a_step; /* of a longer job, so it leaves the task's progress alone */
} TsEdt;

/* With no source, the distances are infinite and the indices mean nothing. */
bool ts_edt_run(const TsEdt *edt, TsTask *task, GError **error);
