/* Graphs: series of lines, markers or bars between labelled axes, with a legend. */
#pragma once

#include <cairo.h>

#include "core/base/error.h"

typedef enum {
    TS_SERIES_LINE,
    TS_SERIES_DASHED,
    TS_SERIES_MARKERS,
    TS_SERIES_LINE_MARKERS,
    TS_SERIES_BARS, /* centred on evenly spaced x */
    TS_SERIES_RULE, /* a vertical line at each x; y is not read */
} TsSeriesKind;

typedef struct TsPlot TsPlot;

/* All text is plain UTF-8, copied, and may be NULL. */
TsPlot *ts_plot_new(const char *title, const char *x_label, const char *y_label);
void ts_plot_free(TsPlot *plot);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsPlot, ts_plot_free)

/* Axes are linear and fit the data unless these say otherwise. */
void ts_plot_set_log(TsPlot *plot, bool log_x, bool log_y);
void ts_plot_set_x_range(TsPlot *plot, double low, double high);
void ts_plot_set_y_range(TsPlot *plot, double low, double high);

/* A few quiet words beside the title. */
void ts_plot_set_remark(TsPlot *plot, const char *remark);

/* Copies the values, and takes the next colour. A NaN, or a value that a log axis cannot show,
 * leaves a gap. Series with a label enter the legend. */
void ts_plot_add(TsPlot *plot, TsSeriesKind kind, const char *label, const double *x,
                 const double *y, size_t count);

/* Draws into a rectangle that includes the title and the axes' labels. */
void ts_plot_draw(const TsPlot *plot, cairo_t *cr, const cairo_rectangle_t *area, bool dark);

/* Writes PNG, SVG or PDF by the extension, atomically, `pixels` wide. */
bool ts_plot_export(const TsPlot *plot, const char *path, int pixels, GError **error);
