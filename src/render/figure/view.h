/* What the rows of the table of views are made of. Each view is one file in views/. */
#pragma once

#include "render/render.h"

typedef struct TsMap TsMap;
typedef struct TsPlot TsPlot;

/* What a panel shows. The functions take a settled style. */
struct TsSubject {
    TsPanelKind kind;
    void (*describe)(TsMap *map);                                  /* of a map */
    TsPlot *(*plot)(const TsFigure *figure, const TsStyle *style); /* of a graph */
    TsView view;                                                   /* where a double click leads */

    /* A shape with no inside gets `substitute` in its place, or with NULL loses the panel. */
    bool needs_inside;
    const TsSubject *substitute;
};

/* The parts of a figure that a view may ask for, beyond those that its `shows` implies. */
enum {
    TS_PART_HISTOGRAMS = 1 << 0,
    TS_PART_ERROR_CURVE = 1 << 1,
};
