/* The distance along a line, beside a map that shows the line. */
#include "render/views/views.h"

#define PROFILE_POINTS 600

static void find_ends(const TsFigure *figure, const TsStyle *style, double from[3], double to[3])
{
    const TsGrid *grid = ts_scene_grid(figure->plane->shown);
    for (int axis = 0; axis < 3; axis++) {
        double last = grid->n[axis] - 1, inset = axis == figure->plane->axes[0] ? 0.03 : 0.5;
        bool given = style->has_profile && grid->n[axis] > 1;
        from[axis] =
            given ? style->profile_from[axis] : ts_grid_coordinate(grid, axis, inset * last);
        to[axis] =
            given ? style->profile_to[axis] : ts_grid_coordinate(grid, axis, (1 - inset) * last);
    }
}

static void draw_profile_line(const TsMap *map, TsBrush *brush)
{
    double from[3], to[3];
    const int *axes = map->panel.axes;
    find_ends(map->figure, map->style, from, to);
    TsPoint start = ts_map_to_pixel(map, (TsPoint){from[axes[0]], from[axes[1]]});
    TsPoint end = ts_map_to_pixel(map, (TsPoint){to[axes[0]], to[axes[1]]});
    /* A halo, then the line, which starts at the larger dot. */
    for (int pass = 0; pass < 2; pass++) {
        double halo = pass == 0 ? 1.2 * map->pixel_scale[0] : 0;
        TsColour colour = pass == 0 ? map->theme->background : map->theme->sources;
        ts_brush_set_width(brush, 1.8 * map->pixel_scale[0] + 2 * halo);
        ts_brush_segment(brush, start, end);
        ts_brush_stroke(brush, colour, pass == 0 ? 0.8 : 1);
        ts_brush_disc(brush, start, 4.5 * map->pixel_scale[0] + halo);
        ts_brush_disc(brush, end, 2.5 * map->pixel_scale[0] + halo);
        ts_brush_fill(brush, colour, 1);
    }
}

static void describe_map(TsMap *map)
{
    ts_map_describe_distance(map);
    map->draw_over = draw_profile_line;
}

static TsPlot *graph_profile(const TsFigure *figure, const TsStyle *style)
{
    double from[3], to[3];
    find_ends(figure, style, from, to);
    double length = hypot(hypot(to[0] - from[0], to[1] - from[1]), to[2] - from[2]);
    TsPlot *plot = ts_plot_of_lengths(figure, _("Profile"), _("Along the line"), _("Distance"));
    ts_plot_set_x_range(plot, 0, length);

    bool smooth = style->distance_field == TS_FIELD_SMOOTH_SIGNED;
    const struct {
        TsField field;
        TsSeriesKind kind;
        const char *label;
    } curves[] = {
        {smooth ? TS_FIELD_SMOOTH_SIGNED : TS_FIELD_DISTANCE, TS_SERIES_LINE,
         smooth ? _("Blurred signed") : "S"},
        {smooth ? TS_FIELD_EXACT_SIGNED : TS_FIELD_EXACT, TS_SERIES_DASHED,
         smooth ? _("Exact signed") : _("Exact R")},
        {TS_FIELD_CORRECTED, TS_SERIES_LINE, _("Corrected")},
    };
    for (int c = 0; c < 2 + (style->distance_field == TS_FIELD_CORRECTED); c++) {
        double along[PROFILE_POINTS], values[PROFILE_POINTS];
        for (int i = 0; i < PROFILE_POINTS; i++) {
            double share = i / (PROFILE_POINTS - 1.0), position[3];
            for (int axis = 0; axis < 3; axis++)
                position[axis] = from[axis] + share * (to[axis] - from[axis]);
            double value = ts_figure_sample(figure, curves[c].field, position);
            along[i] = share * length;
            values[i] = curves[c].field == TS_FIELD_CORRECTED ? fabs(value) : value;
        }
        ts_plot_add(plot, curves[c].kind, curves[c].label, along, values, PROFILE_POINTS);
    }
    if (style->has_colour_reach) {
        double reach = 1.05 * style->colour_reach, farthest = 1.05 * figure->plane->farthest;
        bool flipped = smooth && figure->settings.negative_inside;
        ts_plot_set_y_range(plot, flipped ? -farthest : -reach, flipped ? reach : farthest);
    }
    char setting[96];
    ts_describe_setting(figure, true, true, setting, sizeof setting);
    ts_plot_set_remark(plot, setting);
    return plot;
}

static const TsSubject subjects[] = {
    {TS_PANEL_MAP, describe_map, .view = TS_VIEW_CONTOURS},
    {TS_PANEL_PLOT, .plot = graph_profile, .view = TS_VIEW_PROFILE},
};

const TsViewInfo ts_profile_view = {
    .name = "profile",
    .title = N_("Profile"),
    .summary = N_("The distance along a line"),
    .shows = TS_SHOWS_MAP | TS_SHOWS_TAU | TS_SHOWS_DISTANCE | TS_SHOWS_CONTOURS | TS_SHOWS_PROFILE,
    .subjects = {&subjects[0], &subjects[1]},
};
