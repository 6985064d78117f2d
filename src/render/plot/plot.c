#include "render/plot/plot.h"

#include "render/graphics/axes.h"
#include "render/graphics/page.h"

#define LEGEND_ROW 17.0
#define LEGEND_KEY 24.0

typedef struct {
    TsSeriesKind kind;
    char *label;
    double *values[2];
    size_t count;
} Series;

typedef struct {
    char *label;
    bool log, fixed;
    double low, high;
} Axis;

struct TsPlot {
    char *title, *remark;
    Axis axes[2];
    GArray *series;
};

/* A plot as it is being drawn, with the ranges settled. */
typedef struct {
    const TsPlot *plot;
    const TsTheme *theme;
    cairo_t *cr;
    cairo_rectangle_t box;
    Axis axes[2];
} Chart;

static void series_clear(void *data)
{
    Series *series = data;
    g_free(series->label);
    g_free(series->values[0]);
    g_free(series->values[1]);
}

static const Series *get_series(const TsPlot *plot, guint index)
{
    return &g_array_index(plot->series, Series, index);
}

TsPlot *ts_plot_new(const char *title, const char *x_label, const char *y_label)
{
    TsPlot *plot = g_new0(TsPlot, 1);
    plot->title = g_strdup(title);
    plot->axes[0].label = g_strdup(x_label);
    plot->axes[1].label = g_strdup(y_label);
    plot->series = g_array_new(FALSE, FALSE, sizeof(Series));
    g_array_set_clear_func(plot->series, series_clear);
    return plot;
}

void ts_plot_free(TsPlot *plot)
{
    if (!plot)
        return;
    g_free(plot->title);
    g_free(plot->remark);
    g_free(plot->axes[0].label);
    g_free(plot->axes[1].label);
    g_array_unref(plot->series);
    g_free(plot);
}

void ts_plot_set_log(TsPlot *plot, bool log_x, bool log_y)
{
    plot->axes[0].log = log_x;
    plot->axes[1].log = log_y;
}

static void fix_range(Axis *axis, double low, double high)
{
    axis->fixed = low < high && isfinite(high - low);
    axis->low = low;
    axis->high = high;
}

void ts_plot_set_x_range(TsPlot *plot, double low, double high)
{
    fix_range(&plot->axes[0], low, high);
}

void ts_plot_set_y_range(TsPlot *plot, double low, double high)
{
    fix_range(&plot->axes[1], low, high);
}

void ts_plot_set_remark(TsPlot *plot, const char *remark)
{
    g_free(plot->remark);
    plot->remark = g_strdup(remark);
}

void ts_plot_add(TsPlot *plot, TsSeriesKind kind, const char *label, const double *x,
                 const double *y, size_t count)
{
    Series series = {kind, g_strdup(label), {g_memdup2(x, count * sizeof *x)}, count};
    if (kind != TS_SERIES_RULE)
        series.values[1] = g_memdup2(y, count * sizeof *y);
    g_array_append_val(plot->series, series);
}

static double warp(const Axis *axis, double value)
{
    return !axis->log ? value : value > 0 ? log10(value) : NAN;
}

static double bar_width(const Series *series)
{
    return series->count > 1 ? fabs(series->values[0][1] - series->values[0][0]) : 1;
}

static Axis settle_axis(const TsPlot *plot, int which)
{
    Axis axis = plot->axes[which];
    if (axis.fixed && (!axis.log || axis.low > 0))
        return axis;
    double low = INFINITY, high = -INFINITY;
    bool from_zero = false;
    for (guint s = 0; s < plot->series->len; s++) {
        const Series *series = get_series(plot, s);
        bool bars = series->kind == TS_SERIES_BARS && !axis.log;
        double reach = bars && which == 0 ? bar_width(series) / 2 : 0;
        from_zero |= bars && which == 1;
        for (size_t i = 0; series->values[which] && i < series->count; i++) {
            double value = warp(&axis, series->values[which][i]);
            if (isfinite(value)) {
                low = MIN(low, value - reach);
                high = MAX(high, value + reach);
            }
        }
    }
    if (low > high)
        low = high = 0;
    from_zero = low >= 0 && !axis.log && (from_zero || (which == 1 && low < 0.25 * high));
    double margin = high > low ? 0.05 * (high - low) : low != 0 ? 0.1 * fabs(low) : 1;
    axis.low = axis.log ? pow(10, low - margin) : from_zero ? 0 : low - margin;
    axis.high = axis.log ? pow(10, high + margin) : high + margin;
    return axis;
}

/* The coordinate of a value in the picture, kept within what cairo can hold; NaN for a gap. */
static double place(const Chart *chart, int which, double value)
{
    const Axis *axis = &chart->axes[which];
    double low = warp(axis, axis->low);
    double share = (warp(axis, value) - low) / (warp(axis, axis->high) - low);
    share = isfinite(share) ? CLAMP(share, -100, 100) : NAN;
    return which == 0 ? chart->box.x + share * chart->box.width
                      : chart->box.y + (1 - share) * chart->box.height;
}

/* Series differ in their markers too, for print in grey. */
static void add_marker(cairo_t *cr, guint index, double x, double y)
{
    static const int corners[] = {0, 4, 3};
    int count = corners[index % G_N_ELEMENTS(corners)];
    cairo_new_sub_path(cr);
    if (count == 0)
        cairo_arc(cr, x, y, 3, 0, 2 * G_PI);
    for (int i = 0; i < count; i++)
        cairo_line_to(cr, x + 4.2 * sin(2 * G_PI * i / count), y - 4.2 * cos(2 * G_PI * i / count));
    cairo_close_path(cr);
}

static void choose_pen(const Chart *chart, guint index)
{
    static const double dashes[] = {5, 4}, dots[] = {1.5, 3};
    TsSeriesKind kind = get_series(chart->plot, index)->kind;
    const TsTheme *theme = chart->theme;
    bool rule = kind == TS_SERIES_RULE;
    ts_set_colour(chart->cr, rule ? theme->ink : theme->series[index % G_N_ELEMENTS(theme->series)],
                  1);
    cairo_set_line_width(chart->cr, rule ? 1.1 : 1.7);
    cairo_set_line_join(chart->cr, CAIRO_LINE_JOIN_ROUND);
    cairo_set_dash(chart->cr, rule ? dots : dashes, rule || kind == TS_SERIES_DASHED ? 2 : 0, 0);
}

static bool has_line(TsSeriesKind kind)
{
    return kind != TS_SERIES_MARKERS && kind != TS_SERIES_BARS;
}

static bool has_markers(TsSeriesKind kind)
{
    return kind == TS_SERIES_MARKERS || kind == TS_SERIES_LINE_MARKERS;
}

static void add_bar(const Chart *chart, const Series *series, size_t i)
{
    double half = bar_width(series) / 2, x = series->values[0][i];
    double left = place(chart, 0, x - half), right = place(chart, 0, x + half);
    double top = place(chart, 1, series->values[1][i]);
    double base = chart->axes[1].log ? chart->box.y + chart->box.height : place(chart, 1, 0);
    if (isnan(left + right + top))
        return;
    right -= MIN(1, 0.2 * (right - left));
    ts_snap(chart->cr, &left, &top);
    ts_snap(chart->cr, &right, &base);
    cairo_rectangle(chart->cr, left, top, right - left, base - top);
}

static void draw_series(const Chart *chart, guint index)
{
    const Series *series = get_series(chart->plot, index);
    cairo_t *cr = chart->cr;
    choose_pen(chart, index);
    for (size_t i = 0; has_line(series->kind) && i < series->count; i++) {
        bool rule = series->kind == TS_SERIES_RULE;
        double x = place(chart, 0, series->values[0][i]);
        double y = rule ? chart->box.y : place(chart, 1, series->values[1][i]);
        if (rule || isnan(x + y))
            cairo_new_sub_path(cr);
        if (!isnan(x + y))
            cairo_line_to(cr, x, y);
        if (rule && !isnan(x))
            cairo_line_to(cr, x, y + chart->box.height);
    }
    cairo_stroke(cr);
    for (size_t i = 0; series->values[1] && i < series->count; i++) {
        double x = place(chart, 0, series->values[0][i]), y = place(chart, 1, series->values[1][i]);
        if (series->kind == TS_SERIES_BARS)
            add_bar(chart, series, i);
        else if (has_markers(series->kind) && !isnan(x + y))
            add_marker(cr, index, x, y);
    }
    cairo_fill(cr);
}

/* How much of the data a legend at `box` would hide. */
static double count_hidden(const Chart *chart, const cairo_rectangle_t *box)
{
    const int probes = 8;
    double hidden = 0;
    for (guint s = 0; s < chart->plot->series->len; s++) {
        const Series *series = get_series(chart->plot, s);
        for (size_t i = 0; series->values[1] && i < series->count; i++) {
            size_t next = has_line(series->kind) ? MIN(i + 1, series->count - 1) : i;
            double x0 = place(chart, 0, series->values[0][i]) - box->x;
            double y0 = place(chart, 1, series->values[1][i]) - box->y;
            double x1 = place(chart, 0, series->values[0][next]) - box->x;
            double y1 = place(chart, 1, series->values[1][next]) - box->y;
            for (int p = 0; p < probes; p++) {
                double x = x0 + (x1 - x0) * p / probes, y = y0 + (y1 - y0) * p / probes;
                if (x > 0 && x < box->width && y < box->height &&
                    (y > 0 || series->kind == TS_SERIES_BARS))
                    hidden += 1.0 / series->count;
            }
        }
    }
    return hidden;
}

static cairo_rectangle_t place_legend(const Chart *chart, double width, double height)
{
    const cairo_rectangle_t *box = &chart->box;
    cairo_rectangle_t best = {0};
    double least = INFINITY;
    for (int row = 0; row < 3; row++) {
        for (int column = 0; column < 3; column++) {
            cairo_rectangle_t spot = {box->x + 8 + column * (box->width - width - 16) / 2,
                                      box->y + 8 + row * (box->height - height - 16) / 2, width,
                                      height};
            double hidden = count_hidden(chart, &spot) + 1e-6 * ((column == 1) + (row == 1));
            if (hidden < least) {
                least = hidden;
                best = spot;
            }
        }
    }
    return best;
}

static void draw_legend(const Chart *chart)
{
    const TsPlot *plot = chart->plot;
    cairo_t *cr = chart->cr;
    double widest = 0;
    int rows = 0;
    for (guint s = 0; s < plot->series->len; s++) {
        if (get_series(plot, s)->label) {
            widest = fmax(widest, ts_text_width(TS_TEXT_TICK, get_series(plot, s)->label));
            rows++;
        }
    }
    if (rows == 0)
        return;
    widest = MIN(widest, chart->box.width - LEGEND_KEY - 36);
    cairo_rectangle_t box = place_legend(chart, widest + LEGEND_KEY + 20, rows * LEGEND_ROW + 6);
    ts_set_colour(cr, chart->theme->background, 0.88);
    cairo_rectangle(cr, box.x, box.y, box.width, box.height);
    cairo_fill(cr);

    double x = box.x + 6, y = box.y + 3 + LEGEND_ROW / 2;
    for (guint s = 0; s < plot->series->len; s++) {
        const Series *series = get_series(plot, s);
        if (!series->label)
            continue;
        choose_pen(chart, s);
        if (has_line(series->kind)) {
            cairo_move_to(cr, x, y);
            cairo_line_to(cr, x + LEGEND_KEY, y);
            cairo_stroke(cr);
        }
        if (has_markers(series->kind))
            add_marker(cr, s, x + LEGEND_KEY / 2, y);
        if (series->kind == TS_SERIES_BARS)
            cairo_rectangle(cr, x + 4, y - 4, LEGEND_KEY - 8, 8);
        cairo_fill(cr);
        ts_set_colour(cr, chart->theme->ink, 1);
        ts_text_draw(cr, TS_TEXT_TICK, series->label, x + LEGEND_KEY + 7, y, 0, widest);
        y += LEGEND_ROW;
    }
}

void ts_plot_draw(const TsPlot *plot, cairo_t *cr, const cairo_rectangle_t *area, bool dark)
{
    Chart chart = {plot,
                   ts_theme(dark),
                   cr,
                   {area->x + TS_ROOM_LEFT, area->y + TS_ROOM_TOP,
                    area->width - TS_ROOM_LEFT - TS_ROOM_PLOT_RIGHT,
                    area->height - TS_ROOM_TOP - TS_ROOM_BELOW},
                   {settle_axis(plot, 0), settle_axis(plot, 1)}};
    const cairo_rectangle_t *box = &chart.box;
    if (box->width < 8 || box->height < 8)
        return;
    TsTicks ticks[2];
    for (int which = 0; which < 2; which++) {
        const Axis *axis = &chart.axes[which];
        double wanted = which == 0 ? box->width / 70 : box->height / 45;
        ticks[which] = axis->log ? ts_ticks_log(axis->low, axis->high, wanted)
                                 : ts_ticks_linear(axis->low, axis->high, wanted);
    }

    cairo_save(cr);
    cairo_rectangle(cr, box->x, box->y, box->width, box->height);
    cairo_clip(cr);
    ts_set_colour(cr, chart.theme->grid, 1);
    for (int i = 0; i < ticks[0].count; i++) {
        double x = box->x + ticks[0].positions[i] * box->width;
        ts_draw_rule(cr, x, box->y, x, box->y + box->height);
    }
    for (int i = 0; i < ticks[1].count; i++) {
        double y = box->y + (1 - ticks[1].positions[i]) * box->height;
        ts_draw_rule(cr, box->x, y, box->x + box->width, y);
    }
    for (guint s = 0; s < plot->series->len; s++)
        draw_series(&chart, s);
    draw_legend(&chart);
    cairo_restore(cr);

    g_autofree char *across = ts_axis_title(plot->axes[0].label, NULL, 0, &ticks[0]);
    g_autofree char *up = ts_axis_title(plot->axes[1].label, NULL, 0, &ticks[1]);
    ts_draw_frame(cr, chart.theme, box);
    ts_draw_x_axis(cr, chart.theme, box, &ticks[0], across);
    ts_draw_y_axis(cr, chart.theme, box, &ticks[1], up);
    ts_draw_title(cr, chart.theme, box, plot->title, plot->remark, TS_ROOM_PLOT_RIGHT - 4);
}

static void paint_plot(cairo_t *cr, double width, double height, const void *plot)
{
    ts_set_colour(cr, ts_theme(false)->background, 1);
    cairo_paint(cr);
    ts_plot_draw(plot, cr, &(cairo_rectangle_t){6, 6, width - 12, height - 12}, false);
}

bool ts_plot_export(const TsPlot *plot, const char *path, int pixels, GError **error)
{
    return ts_page_write(path, pixels, 600, 400, paint_plot, plot, NULL, error);
}
