#include "render/figure/layout.h"

#include "render/graphics/axes.h"

#define BORDER 4.0
#define ROOM_BETWEEN_ROWS 8.0
#define ROOM_BETWEEN_COLUMNS 18.0
#define MOST_OBLONG 8.0 /* a thinner grid is stretched across, or it would be a hairline */

typedef struct {
    int count;
    const TsSubject *subjects[TS_MAX_PANELS];
    bool is_pair; /* one subject at two values of τ */
} Cast;

/* What zoom 1 fits. */
typedef struct {
    double centre[2], size[2];
    double stretch[2];
} Frame;

static Cast cast_view(const TsFigure *figure, const TsStyle *style)
{
    const TsViewInfo *view = ts_view_info(style->view);
    bool has_inside = ts_shape_has_inside(ts_figure_shape(figure));
    Cast cast = {.count = 1, .subjects = {view->subjects[0], view->subjects[0]}};
    if (style->bare)
        return cast;
    cast.is_pair = style->has_second_tau;
    cast.count += cast.is_pair;
    for (int i = 1; i < TS_MAX_PANELS && view->subjects[i] && !cast.is_pair; i++) {
        const TsSubject *subject = view->subjects[i];
        subject = subject->needs_inside && !has_inside ? subject->substitute : subject;
        if (subject)
            cast.subjects[cast.count++] = subject;
    }
    return cast;
}

static double footnote_room(const TsStyle *style)
{
    return ts_view_info(style->view)->footnote && !style->bare
               ? TS_FOOTNOTE_LINES * TS_FOOTNOTE_LINE + 4
               : 0;
}

static void grid_extent(const TsFigure *figure, double low[2], double high[2])
{
    const TsGrid *grid = &figure->plane->frame;
    for (int i = 0; i < 2; i++) {
        int axis = figure->plane->axes[i];
        low[i] = ts_grid_coordinate(grid, axis, -0.5);
        high[i] = ts_grid_coordinate(grid, axis, grid->n[axis] - 0.5);
    }
}

void ts_style_hold_frame(TsStyle *style, const TsFigure *figure)
{
    if (!style->has_frame)
        grid_extent(figure, style->frame_low, style->frame_high);
    style->has_frame = true;
}

static Frame find_frame(const TsFigure *figure, const TsStyle *style)
{
    TsStyle held = *style;
    ts_style_hold_frame(&held, figure);
    Frame frame;
    for (int i = 0; i < 2; i++) {
        frame.centre[i] = (held.frame_low[i] + held.frame_high[i]) / 2;
        frame.size[i] = held.frame_high[i] - held.frame_low[i];
    }
    bool is_line = ts_figure_shape(figure)->dim == 1;
    for (int i = 0; i < 2; i++) {
        double least = frame.size[1 - i] / MOST_OBLONG;
        bool thin = is_line ? i == 1 : frame.size[i] < least / 2;
        frame.stretch[i] = thin ? least / frame.size[i] : 1;
    }
    for (int i = 0; i < 2; i++)
        frame.size[i] *= frame.stretch[i];
    return frame;
}

static bool is_map(const TsSubject *subject)
{
    return subject->kind == TS_PANEL_MAP;
}

static bool rows_share_axis(const Cast *cast)
{
    for (int i = 0; i < cast->count; i++)
        if (!is_map(cast->subjects[i]))
            return false;
    return true;
}

/* The panels of a comparison stand close, between one y axis and one colour bar. */
static bool stands_close(const Cast *cast, int columns)
{
    return columns == 3 || (cast->is_pair && columns == 2);
}

static double room_between_columns(const Cast *cast, int columns)
{
    return stands_close(cast, columns) ? ROOM_BETWEEN_COLUMNS : TS_ROOM_LEFT + TS_ROOM_BAR;
}

/* The most that the inside of a panel's axes may take. */
static cairo_rectangle_t find_cell(const Cast *cast, int columns, int index, double width,
                                   double height)
{
    int rows = cast->count / columns, column = index % columns, row = index / columns;
    double between = rows_share_axis(cast) ? ROOM_BETWEEN_ROWS : TS_ROOM_BELOW;
    double gap = room_between_columns(cast, columns);
    double across = (width - 2 * BORDER - TS_ROOM_LEFT - TS_ROOM_BAR + gap) / columns;
    double down = (height - 2 * BORDER - TS_ROOM_BELOW + between) / rows;
    return (cairo_rectangle_t){BORDER + column * across + TS_ROOM_LEFT,
                               BORDER + row * down + TS_ROOM_TOP, MAX(across - gap, 4),
                               MAX(down - TS_ROOM_TOP - between, 4)};
}

static double fit_scale(const Frame *frame, const cairo_rectangle_t *cell)
{
    return MIN(cell->width / frame->size[0], cell->height / frame->size[1]);
}

/* The arrangement that shows the maps largest, with a liking for the usual one. */
static int count_columns(const Cast *cast, const Frame *frame, double width, double height)
{
    if (cast->count == 6) {
        cairo_rectangle_t narrow = find_cell(cast, 3, 0, width, height);
        cairo_rectangle_t wide = find_cell(cast, 2, 0, width, height);
        return fit_scale(frame, &wide) > 1.1 * fit_scale(frame, &narrow) ? 2 : 3;
    }
    if (!is_map(cast->subjects[0]))
        return width > 1.2 * height || cast->is_pair ? cast->count : 1;
    int best = 1;
    double largest = 0;
    for (int columns = 1; columns <= cast->count; columns *= 2) {
        cairo_rectangle_t cell = find_cell(cast, columns, 0, width, height);
        double liking = cast->is_pair ? 1.6 : rows_share_axis(cast) ? 1.25 : 0.9;
        double scale = fit_scale(frame, &cell) * (columns == 2 ? liking : 1);
        if (scale > largest) {
            largest = scale;
            best = columns;
        }
    }
    return best;
}

static void centre_in(TsPanel *panel, const cairo_rectangle_t *cell, double width, double height)
{
    /* Whole units either side of a whole centre keep the frame sharp and the centre still. */
    panel->width = 2 * fmax(1, floor(MIN(width, cell->width) / 2));
    panel->height = 2 * fmax(1, floor(MIN(height, cell->height) / 2));
    panel->x = round(cell->x + cell->width / 2) - panel->width / 2;
    panel->y = round(cell->y + cell->height / 2) - panel->height / 2;
}

static void aim_map(TsPanel *panel, const TsFigure *figure, const TsStyle *style,
                    const Frame *frame, double fit)
{
    const TsPlane *plane = figure->plane;
    const TsShape *shape = ts_figure_shape(figure);
    panel->centre[plane->choice.axis] = figure->info.slice_coordinate;
    for (int i = 0; i < 2; i++) {
        bool moves = i < shape->dim;
        panel->axes[i] = plane->axes[i];
        panel->centre[plane->axes[i]] = frame->centre[i] + (moves ? style->pan[i] : 0);
        panel->scale[i] = fit * frame->stretch[i] * (moves ? style->zoom : 1);
    }
    if (!shape->frame.y_down || plane->axes[1] != 1)
        panel->scale[1] = -panel->scale[1];
}

TsPlan ts_plan(const TsFigure *figure, const TsStyle *style, double width, double height)
{
    Cast cast = cast_view(figure, style);
    Frame frame = find_frame(figure, style);
    height -= footnote_room(style);
    int columns = count_columns(&cast, &frame, width, height);
    TsPlan plan = {.layout.count = cast.count};
    for (int i = 0; i < cast.count; i++) {
        /* In two columns, each method of the comparison keeps its error beside it. */
        int place = cast.count == 6 && columns == 2 ? i % 2 * 3 + i / 2 : i;
        const TsSubject *subject = plan.subjects[i] = cast.subjects[place];
        TsPanel *panel = &plan.layout.panels[i];
        panel->view = subject->view;
        panel->kind = subject->kind;
        panel->is_second = cast.is_pair && i == 1;
        TsTrim *trim = &plan.trims[i];
        trim->labels_below = !rows_share_axis(&cast) || i + columns >= cast.count;
        trim->labels_left = !stands_close(&cast, columns) || i % columns == 0;
        trim->bar = !stands_close(&cast, columns) || i % columns == columns - 1;

        cairo_rectangle_t cell = find_cell(&cast, columns, i, width, height);
        double fit = fit_scale(&frame, &cell);
        if (style->bare && panel->kind != TS_PANEL_PLOT) {
            *panel = (TsPanel){panel->kind, panel->view, .width = width, .height = height};
            /* Cover the picture if that crops no more than the margin. */
            double across = width / frame.size[0], down = height / frame.size[1];
            fit = MIN(MAX(across, down), 1.15 * MIN(across, down));
        } else if (panel->kind == TS_PANEL_MAP) {
            double growth = MAX(style->zoom, 1);
            bool is_line = ts_figure_shape(figure)->dim == 1;
            centre_in(panel, &cell, frame.size[0] * fit * growth,
                      frame.size[1] * fit * (is_line ? 1 : growth));
        } else if (panel->kind == TS_PANEL_SOLID) {
            double across = (width - BORDER - TS_ROOM_BAR) / columns;
            cell = (cairo_rectangle_t){16 + i * across, cell.y, across - 16, height - cell.y - 12};
            centre_in(panel, &cell, cell.width, cell.height);
        } else {
            /* A graph beside a map is as high as the map, within reason. */
            bool beside = columns > 1 && is_map(cast.subjects[0]);
            cell.width += trim->bar ? TS_ROOM_BAR - TS_ROOM_PLOT_RIGHT : 0;
            centre_in(panel, &cell, cell.width,
                      beside ? MAX(frame.size[1] * fit, 0.5 * cell.width) : cell.height);
        }
        trim->overhang = trim->bar ? TS_ROOM_BAR - 6 : cell.width - panel->width + 8;
        if (panel->kind == TS_PANEL_MAP)
            aim_map(panel, figure, style, &frame, fit);
    }
    return plan;
}

TsLayout ts_figure_layout(const TsFigure *figure, const TsStyle *style, double width, double height)
{
    TsStyle settled = ts_figure_settle_style(figure, style);
    return ts_plan(figure, &settled, width, height).layout;
}

static void natural_size(const TsFigure *figure, const TsStyle *style, double *width,
                         double *height)
{
    Cast cast = cast_view(figure, style);
    Frame frame = find_frame(figure, style);
    double aspect = frame.size[1] / frame.size[0];
    if (cast.subjects[0]->kind == TS_PANEL_SOLID) {
        *width = cast.is_pair ? 1100 : 720;
        *height = style->bare ? 720 : 600;
    } else if (!is_map(cast.subjects[0])) {
        *width = cast.count == 2 ? 900 : 640;
        *height = cast.count == 2 ? 380 : 440;
    } else if (style->bare) {
        *width = 600;
        *height = 600 * aspect;
    } else {
        int columns = cast.count == 6 ? 2 + (aspect > 0.55) : aspect < 0.3 ? 1 : MIN(cast.count, 2);
        if (cast.count == 4 && aspect > 2.2)
            columns = 4;
        int rows = cast.count / columns;
        double longest = columns == 1 ? 540 : columns == 3 ? 250 : 330;
        double across = MAX(longest / MAX(aspect, 1), 200), down = longest * MIN(aspect, 1);
        if (!rows_share_axis(&cast))
            down = MAX(down, cast.count == 6 ? 110 : 150);
        double between = rows_share_axis(&cast) ? ROOM_BETWEEN_ROWS : TS_ROOM_BELOW;
        double gap = room_between_columns(&cast, columns);
        *width = ceil(2 * BORDER + columns * (across + gap) - gap + TS_ROOM_LEFT + TS_ROOM_BAR);
        *height = ceil(2 * BORDER + rows * (down + TS_ROOM_TOP + between) + TS_ROOM_BELOW -
                       between + footnote_room(style));
    }
}

TsPageSize ts_settle_size(const TsFigure *figure, const TsStyle *style, const TsPageSize *asked)
{
    TsPageSize size = *asked;
    if (!(size.width > 0 && size.height > 0))
        natural_size(figure, style, &size.width, &size.height);
    /* A page has whole rows of pixels, and what is planned for it must be what is drawn. */
    double scale = size.pixels / size.width;
    if (scale > 0)
        size.height = fmax(1, round(size.height * scale)) / scale;
    return size;
}

TsPanel ts_panel_of_plane(const TsFigure *figure, double width, double height)
{
    double low[2], high[2];
    grid_extent(figure, low, high);
    TsPanel panel = {TS_PANEL_MAP, TS_VIEW_CONTOURS, .width = width, .height = height};
    panel.centre[figure->plane->choice.axis] = figure->info.slice_coordinate;
    for (int i = 0; i < 2; i++) {
        panel.axes[i] = figure->plane->axes[i];
        panel.centre[panel.axes[i]] = (low[i] + high[i]) / 2;
        panel.scale[i] = (i == 0 ? width : height) / (high[i] - low[i]);
    }
    return panel;
}
