/* What the maps of objects share: territories, centrelines, numbers and the chosen object. */
#include "render/graphics/axes.h"
#include "render/map/map.h"

#define LATTICE_SPACING 0.8 /* in units */
#define FADED 175           /* of 256: how far the others give way to a chosen object */
#define MOST_NUMBERS 150

TsColour ts_map_weigh_object(const TsMap *map, uint32_t label, TsColour colour)
{
    const TsStyle *style = map->style;
    if (!style->object || label == style->object)
        return colour;
    return ts_mix(colour, map->theme->empty, style->alone ? 256 : FADED);
}

static bool is_hidden(const TsMap *map, uint32_t label)
{
    return map->style->object && map->style->alone && label != map->style->object;
}

/* The region at a position, or NaN where no border is to be drawn. */
typedef double Region(const TsMap *map, const double position[3]);

static double territory_at(const TsMap *map, const double position[3])
{
    double label = ts_label_at(&map->territories, position);
    /* Where objects touch, their outline is the border. */
    if (ts_label_at(&map->objects, position) != 0)
        return NAN;
    return is_hidden(map, (uint32_t)fmax(label, 0)) ? 0 : label;
}

static double choice_at(const TsMap *map, const double position[3])
{
    return ts_label_at(&map->objects, position) == map->style->object;
}

/* Joins the middles of the cell's sides whose ends differ. The corners go round the cell. */
static void cross_cell(TsBrush *brush, const double corners[4], TsPoint centre, double half)
{
    const TsPoint middles[4] = {{centre.x, centre.y - half},
                                {centre.x + half, centre.y},
                                {centre.x, centre.y + half},
                                {centre.x - half, centre.y}};
    TsPoint ends[4];
    int count = 0;
    for (int side = 0; side < 4; side++)
        if (islessgreater(corners[side], corners[(side + 1) % 4]))
            ends[count++] = middles[side];
    if (count == 2)
        ts_brush_segment(brush, ends[0], ends[1]);
    for (int i = 0; count != 2 && i < count; i++)
        ts_brush_segment(brush, centre, ends[i]);
}

/* Like contours, borders are traced on a lattice over the panel, at one cost on any grid. */
static void add_borders(const TsMap *map, TsBrush *brush, Region *region_at)
{
    const TsPanel *panel = &map->panel;
    int columns = (int)(panel->width / LATTICE_SPACING) + 2;
    int rows = (int)(panel->height / LATTICE_SPACING) + 2;
    double step = LATTICE_SPACING * map->pixel_scale[0];
    g_autofree double *regions = g_new0(double, 2 * (size_t)columns);
    for (int y = 0; y < rows && !ts_task_cancelled(map->task); y++) {
        double *row = regions + (y % 2 ? columns : 0), *above = regions + (y % 2 ? 0 : columns);
        double position[3];
        ts_panel_to_input(panel, panel->x, panel->y + y * LATTICE_SPACING, position);
        double left = position[panel->axes[0]], pace = LATTICE_SPACING / panel->scale[0];
        for (int x = 0; x < columns; x++) {
            position[panel->axes[0]] = left + x * pace;
            row[x] = region_at(map, position);
        }
        for (int x = 1; y > 0 && x < columns; x++)
            if (islessgreater(row[x], row[x - 1]) || islessgreater(row[x], above[x]) ||
                islessgreater(above[x - 1], above[x]) || islessgreater(above[x - 1], row[x - 1]))
                cross_cell(
                    brush, (double[]){above[x - 1], above[x], row[x], row[x - 1]},
                    (TsPoint){(x - 0.5) * step, (y - 0.5) * LATTICE_SPACING * map->pixel_scale[1]},
                    step / 2);
    }
}

static void draw_territories(const TsMap *map, TsBrush *brush)
{
    if (!map->style->show_territories)
        return;
    ts_brush_set_width(brush, ts_map_line_width(map, 0.9));
    add_borders(map, brush, territory_at);
    ts_brush_stroke(brush, map->theme->muted, 0.75);
}

static void draw_centrelines(const TsMap *map, TsBrush *brush, const TsCurves *curves)
{
    ts_brush_set_width(brush, ts_map_line_width(map, 1.6));
    for (guint b = 0; b < curves->branches->len; b++) {
        const TsBranch *branch = ts_curves_branch(curves, b);
        TsPoint pen = {0};
        for (guint step = 0; !is_hidden(map, branch->label) && step < branch->count; step++) {
            const double *at = ts_branch_point(curves, branch, step)->at;
            TsPoint next = ts_map_to_pixel(map, (TsPoint){at[0], at[1]});
            if (step > 0 || branch->count == 1)
                ts_brush_segment(brush, step > 0 ? pen : next, next);
            pen = next;
        }
    }
    ts_brush_stroke(brush, map->theme->medial, 1);
}

static void draw_marks(const TsMap *map, TsBrush *brush)
{
    const TsFigure *figure = map->figure;
    if (figure->centrelines && map->style->show_centrelines && ts_figure_shape(figure)->dim == 2)
        draw_centrelines(map, brush, figure->centrelines->curves);
    if (!map->style->object)
        return;
    ts_brush_set_width(brush, ts_map_line_width(map, map->hides_outline ? 1.5 : 2.6));
    add_borders(map, brush, choice_at);
    ts_brush_stroke(brush, map->hides_outline ? map->theme->ink : map->theme->glow, 1);
}

static bool has_room_for_number(const TsMap *map, const TsPlace *place)
{
    const TsPanel *panel = &map->panel;
    TsPoint at = ts_panel_to_picture(panel, place->position);
    double half = 3 * floor(log10(place->label)) + 4;
    return !is_hidden(map, place->label) && place->depth * fabs(panel->scale[0]) > 0.9 * half + 2 &&
           fabs(at.x - panel->x - panel->width / 2) < panel->width / 2 - half &&
           fabs(at.y - panel->y - panel->height / 2) < panel->height / 2 - 6;
}

/* The numbers lead from the picture to the table of measures. A crowd of them would only hide it.
 */
static void write_numbers(const TsMap *map, cairo_t *cr)
{
    const GArray *places = map->figure->census->places;
    g_autoptr(GPtrArray) named = g_ptr_array_new();
    for (guint i = 0; i < places->len; i++)
        if (has_room_for_number(map, &g_array_index(places, TsPlace, i)))
            g_ptr_array_add(named, &g_array_index(places, TsPlace, i));
    for (guint i = 0; places->len > 1 && named->len <= MOST_NUMBERS && i < named->len; i++) {
        const TsPlace *place = named->pdata[i];
        TsPoint at = ts_panel_to_picture(&map->panel, place->position);
        g_autofree char *text = g_strdup_printf("%u", place->label);
        ts_draw_tag(cr, map->theme, at.x, at.y, text, map->colour_at(map, place->position));
    }
}

void ts_map_show_objects(TsMap *map, TsColour (*colour_at)(const TsMap *, const double[3]))
{
    const TsStyle *style = map->style;
    const TsShape *shape = ts_figure_shape(map->figure);
    if (!map->layer->fields[map->field]) {
        map->quantity = NULL;
        ts_map_add_note(map, "%s",
                        shape->dim == 1 ? _("Objects need two or three dimensions")
                                        : _("Loose points enclose nothing"));
        return;
    }
    /* Territories are known only at the scene's nodes, and finer ones would show their steps. */
    const TsResult *coarse = map->figure->plane->is_thinned ? map->layer : map->figure->result;
    map->objects = ts_label_reader(map->layer, TS_FIELD_LABEL, map->panel.axes);
    map->territories = ts_label_reader(coarse, TS_FIELD_NEAREST_LABEL, map->panel.axes);
    map->colour_at = colour_at;
    map->draw_under = draw_territories;
    map->draw_over = draw_marks;
    map->write_over = write_numbers;
    map->hides_outline = style->object && style->alone;
    const TsCensus *census = map->figure->census;
    if (style->object && !ts_census_find(census, style->object))
        ts_map_add_note(
            map, shape->dim == 3 ? _("Object %u is not in this slice") : _("There is no object %u"),
            style->object);
    else if (census->places->len == 0)
        ts_map_add_note(map, "%s",
                        shape->dim == 3 ? _("No object is in this slice")
                                        : _("No node is inside the outline"));
}
