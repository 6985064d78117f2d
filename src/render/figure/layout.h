/* Which panels a view has, and where they go. */
#pragma once

#include "render/figure/figure.h"

#define TS_FOOTNOTE_LINES 3
#define TS_FOOTNOTE_LINE 15.0

/* What a map has around it. It leaves out what a neighbour already says. */
typedef struct {
    bool labels_below, labels_left, bar;
    double overhang; /* how far the title may reach past the right side */
} TsTrim;

typedef struct {
    TsLayout layout;
    const TsSubject *subjects[TS_MAX_PANELS];
    TsTrim trims[TS_MAX_PANELS];
} TsPlan;

/* Both take a settled style. */
TsPlan ts_plan(const TsFigure *figure, const TsStyle *style, double width, double height);
TsPageSize ts_settle_size(const TsFigure *figure, const TsStyle *style, const TsPageSize *asked);

/* A map that shows the whole of the plane's grid in width × height units, with y running down. */
TsPanel ts_panel_of_plane(const TsFigure *figure, double width, double height);

static inline cairo_rectangle_t ts_panel_box(const TsPanel *panel)
{
    return (cairo_rectangle_t){panel->x, panel->y, panel->width, panel->height};
}
