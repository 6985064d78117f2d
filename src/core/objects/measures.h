/* The table of measures, and its columns. Lengths are in the input's units. */
#pragma once

#include "core/base/error.h"

typedef struct {
    double label; /* whole numbers are doubles too, so that every column reads alike */
    double size, boundary;
    double centroid[3];
    double inradius, pole[3];
    double thickness, length;
    double neighbour, gap; /* NaN if there is no other object */
    double at_border;
} TsMeasure;

typedef struct {
    int dim;
    size_t count;
    TsMeasure *rows;
    size_t missed; /* labels that have no row, since no node of the grid lies in them */
} TsMeasures;

/* With rows of zeros. Reference-counted. */
TsMeasures *ts_measures_new(int dim, size_t count, GError **error);
TsMeasures *ts_measures_ref(TsMeasures *measures);
void ts_measures_unref(TsMeasures *measures);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsMeasures, ts_measures_unref)

/* By bisection. NULL if there is no such row. */
const TsMeasure *ts_measures_find(const TsMeasures *measures, double label);

typedef struct {
    const char *name;      /* in files */
    const char *titles[2]; /* in 2D and 3D, marked for translation */
    const char *help;      /* likewise */
    int length_powers[2];  /* of its unit, in 2D and 3D; 0 for a whole number */
    int min_dim;
    size_t offset;
} TsMeasureColumn;

/* Ends with a NULL name. */
extern const TsMeasureColumn ts_measure_columns[];

static inline double ts_measure_value(const TsMeasure *row, const TsMeasureColumn *column)
{
    return *(const double *)(const void *)((const char *)row + column->offset);
}
