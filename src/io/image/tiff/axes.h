/* Settles what each axis of a series is, where the file leaves that open or the options say. */
#pragma once

#include "io/image/tiff/series.h"

/* Afterwards no role is '?', and only the samples can be 'S'. */
void ts_tiff_settle_axes(TsTiffSeries *series, TsReader *reader);

/* The outer axes and then the inner ones, so that among those of one role the slowest is first. */
static inline TsTiffAxis *ts_tiff_axis(TsTiffSeries *series, int index)
{
    return index < series->n_outer ? &series->outer[index]
                                   : &series->inner[index - series->n_outer];
}

/* The product of the sizes of the axes that have this role. */
double ts_tiff_extent(TsTiffSeries *series, char role);
