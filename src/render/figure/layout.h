/* Which panels a view has, and where they go. */
#pragma once

#include "render/figure/figure.h"

typedef enum {
    /* Maps. */
    TS_SUBJECT_DISTANCE,
    TS_SUBJECT_WINDING,
    TS_SUBJECT_QUIVER,
    TS_SUBJECT_GRADIENT,
    TS_SUBJECT_CURVATURE,
    TS_SUBJECT_MEDIAL,
    TS_SUBJECT_EXACT,
    TS_SUBJECT_SMOOTH,
    TS_SUBJECT_SWEEP,
    TS_SUBJECT_SMOOTH_ERROR,
    TS_SUBJECT_SWEEP_ERROR,
    /* Graphs. */
    TS_SUBJECT_ERROR_BY_DISTANCE,
    TS_SUBJECT_WINDING_HISTOGRAM,
    TS_SUBJECT_GRADIENT_HISTOGRAM,
    TS_SUBJECT_ERROR_CURVE,
    TS_SUBJECT_PROFILE,

    TS_SUBJECT_SOLID,
} TsSubject;

/* What a map has around it. It leaves out what a neighbour already says. */
typedef struct {
    bool labels_below, labels_left, bar;
    double overhang; /* how far the title may reach past the right side */
} TsTrim;

typedef struct {
    TsLayout layout;
    TsSubject subjects[TS_MAX_PANELS];
    TsTrim trims[TS_MAX_PANELS];
} TsPlan;

/* Both take a settled style. */
TsPlan ts_plan(const TsFigure *figure, const TsStyle *style, double width, double height);
void ts_natural_size(const TsFigure *figure, const TsStyle *style, double *width, double *height);

/* A map that shows the whole of the plane's grid in width × height units, with y running down. */
TsPanel ts_panel_of_plane(const TsFigure *figure, double width, double height);

static inline cairo_rectangle_t ts_panel_box(const TsPanel *panel)
{
    return (cairo_rectangle_t){panel->x, panel->y, panel->width, panel->height};
}
