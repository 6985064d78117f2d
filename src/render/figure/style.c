/* The style as options and as JSON, all from one table. */
#include "render/render.h"

#include <string.h>

#include "core/base/number.h"
#include "core/base/option.h"
#include "render/graphics/colour.h"

static const TsStyle defaults = {
    .view = TS_VIEW_OVERVIEW,
    .zoom = 1,
    .distance_field = TS_FIELD_SIGNED,
    .curvature_field = TS_FIELD_MEAN_CURVATURE,
    .geodesic_field = TS_FIELD_GEODESIC,
    .contour_count = 24,
    .arrow_spacing = 16,
    .show_outline = true,
    .show_territories = true,
    .show_centrelines = true,
    .slice_axis = 2,
    .slice_position = 0.5,
    .yaw = 30,
    .pitch = 25,
    .orbit_zoom = 1,
    .up_axis = -1,
    .show_surface = true,
    .show_slice_plane = true,
};

TsStyle ts_style_default(void)
{
    return defaults;
}

void ts_style_background(const TsStyle *style, double rgb[3])
{
    for (int channel = 0; channel < 3; channel++)
        rgb[channel] = (ts_theme(style->dark)->background >> (16 - 8 * channel) & 255) / 255.0;
}

bool ts_style_follows_tau(const TsStyle *style)
{
    bool only_distance = ts_view_shows(style->view, TS_SHOWS_DISTANCE) &&
                         !ts_view_shows(style->view, TS_SHOWS_GRADIENT | TS_SHOWS_PROFILE);
    bool is_fixed = only_distance && ts_field_info(style->distance_field)->is_fixed;
    if (ts_view_shows(style->view, TS_SHOWS_GEODESIC))
        is_fixed = ts_field_info(style->geodesic_field)->is_fixed;
    return ts_view_shows(style->view, TS_SHOWS_TAU) && !is_fixed;
}

bool ts_style_allows_probe(const TsStyle *style)
{
    return ts_view_shows(style->view, TS_SHOWS_MAP) && ts_style_follows_tau(style) &&
           !ts_view_shows(style->view, TS_SHOWS_PROFILE | TS_SHOWS_METHODS | TS_SHOWS_GEODESIC);
}

TsField ts_style_gradient(const TsStyle *style, int axis)
{
    bool smooth = style->distance_field == TS_FIELD_SMOOTH_SIGNED;
    return (smooth ? TS_FIELD_SMOOTH_GRAD_X : TS_FIELD_GRAD_X) + axis;
}

static char **view_names(void)
{
    char **names = g_new0(char *, TS_N_VIEWS + 1);
    for (int view = 0; view < TS_N_VIEWS; view++)
        names[view] = g_strdup(ts_view_info(view)->name);
    return names;
}

static bool set_field(const TsOption *option, void *values, const char *text)
{
    g_auto(GStrv) words = ts_option_words(option);
    return g_strv_contains((const char *const *)words, text) &&
           ts_field_parse(text, ts_option_member(option, values), NULL);
}

static char *get_field(const TsOption *option, const void *values)
{
    return g_strdup(ts_field_info(*(const TsField *)ts_option_member(option, values))->name);
}

static bool set_pair(const TsOption *option, void *values, const char *text)
{
    double pair[2];
    if (ts_parse_numbers(text, pair, 2) != 2)
        return false;
    memcpy(ts_option_member(option, values), pair, sizeof pair);
    return true;
}

static char *get_pair(const TsOption *option, const void *values)
{
    return ts_option_join(ts_option_member(option, values), 2);
}

static bool set_frame(G_GNUC_UNUSED const TsOption *option, void *values, const char *text)
{
    TsStyle *style = values;
    double corners[4];
    if (ts_parse_numbers(text, corners, 4) != 4)
        return false;
    double width = corners[2] - corners[0], height = corners[3] - corners[1];
    if (!(MIN(width, height) > 1e-100 && MAX(width, height) < 1e100))
        return false;
    memcpy(style->frame_low, corners, sizeof style->frame_low);
    memcpy(style->frame_high, corners + 2, sizeof style->frame_high);
    return true;
}

static char *get_frame(G_GNUC_UNUSED const TsOption *option, const void *values)
{
    const double *low = ((const TsStyle *)values)->frame_low,
                 *high = ((const TsStyle *)values)->frame_high;
    return ts_option_join((double[]){low[0], low[1], high[0], high[1]}, 4);
}

static bool set_profile(G_GNUC_UNUSED const TsOption *option, void *values, const char *text)
{
    TsStyle *style = values;
    double numbers[6];
    int count = ts_parse_numbers(text, numbers, 6), dim = count / 2;
    if (count != 4 && count != 6)
        return false;
    for (int axis = 0; axis < 3; axis++) {
        style->profile_from[axis] = axis < dim ? numbers[axis] : 0;
        style->profile_to[axis] = axis < dim ? numbers[dim + axis] : 0;
    }
    return true;
}

static char *get_profile(G_GNUC_UNUSED const TsOption *option, const void *values)
{
    const double *from = ((const TsStyle *)values)->profile_from,
                 *to = ((const TsStyle *)values)->profile_to;
    if (from[2] == 0 && to[2] == 0)
        return ts_option_join((double[]){from[0], from[1], to[0], to[1]}, 4);
    return ts_option_join((double[]){from[0], from[1], from[2], to[0], to[1], to[2]}, 6);
}

static bool set_probe(const TsOption *option, void *values, const char *text)
{
    double position[3] = {0};
    if (ts_parse_numbers(text, position, 3) < 1)
        return false;
    memcpy(ts_option_member(option, values), position, sizeof position);
    return true;
}

static char *get_probe(const TsOption *option, const void *values)
{
    const double *position = ts_option_member(option, values);
    return ts_option_join(position, position[2] == 0 ? 2 : 3);
}

static bool set_object(const TsOption *option, void *values, const char *text)
{
    guint64 label = 0;
    if (!g_str_equal(text, "auto") &&
        !g_ascii_string_to_unsigned(text, 10, 0, G_MAXUINT32, &label, NULL))
        return false;
    *(uint32_t *)ts_option_member(option, values) = (uint32_t)label;
    return true;
}

static char *get_object(const TsOption *option, const void *values)
{
    uint32_t label = *(const uint32_t *)ts_option_member(option, values);
    return label ? g_strdup_printf("%u", label) : NULL;
}

static bool shows(const void *values, unsigned what)
{
    return ts_view_shows(((const TsStyle *)values)->view, what);
}

static bool in_map(const void *values, G_GNUC_UNUSED const TsShape *shape)
{
    return shows(values, TS_SHOWS_MAP);
}

static bool in_solid(const void *values, G_GNUC_UNUSED const TsShape *shape)
{
    return shows(values, TS_SHOWS_SOLID);
}

static bool in_map_or_solid(const void *values, G_GNUC_UNUSED const TsShape *shape)
{
    return shows(values, TS_SHOWS_MAP | TS_SHOWS_SOLID);
}

static bool in_distance(const void *values, G_GNUC_UNUSED const TsShape *shape)
{
    return shows(values, TS_SHOWS_DISTANCE | TS_SHOWS_GRADIENT | TS_SHOWS_METHODS);
}

static bool in_curvature(const void *values, G_GNUC_UNUSED const TsShape *shape)
{
    return shows(values, TS_SHOWS_CURVATURE);
}

static bool in_geodesic(const void *values, G_GNUC_UNUSED const TsShape *shape)
{
    return shows(values, TS_SHOWS_GEODESIC);
}

static bool in_any_distance(const void *values, const TsShape *shape)
{
    return in_distance(values, shape) || in_geodesic(values, shape);
}

static bool in_contours(const void *values, G_GNUC_UNUSED const TsShape *shape)
{
    return shows(values, TS_SHOWS_CONTOURS);
}

static bool in_arrows(const void *values, G_GNUC_UNUSED const TsShape *shape)
{
    return shows(values, TS_SHOWS_ARROWS);
}

static bool in_arrows_with_inside(const void *values, const TsShape *shape)
{
    return in_arrows(values, shape) && shape && ts_shape_has_inside(shape);
}

static bool in_profile(const void *values, G_GNUC_UNUSED const TsShape *shape)
{
    return shows(values, TS_SHOWS_PROFILE);
}

static bool in_pair(const void *values, G_GNUC_UNUSED const TsShape *shape)
{
    return shows(values, TS_SHOWS_PAIR) && ts_style_follows_tau(values);
}

static bool allows_probe(const void *values, G_GNUC_UNUSED const TsShape *shape)
{
    return ts_style_allows_probe(values);
}

static bool without_medial(const void *values, const TsShape *shape)
{
    return in_map_or_solid(values, shape) && !shows(values, TS_SHOWS_MEDIAL | TS_SHOWS_OBJECTS) &&
           (!shape || shape->dim > 1);
}

static bool in_volume(G_GNUC_UNUSED const void *values, const TsShape *shape)
{
    return shape && shape->dim == 3;
}

static bool in_solid_volume(const void *values, const TsShape *shape)
{
    return in_solid(values, shape) && in_volume(values, shape);
}

static bool in_plane(const void *values, const TsShape *shape)
{
    return in_map(values, shape) || (in_solid(values, shape) && shape && shape->dim == 2);
}

static bool in_objects(const void *values, G_GNUC_UNUSED const TsShape *shape)
{
    return shows(values, TS_SHOWS_OBJECTS);
}

static bool with_object(const void *values, const TsShape *shape)
{
    return in_objects(values, shape) && ((const TsStyle *)values)->object;
}

static bool in_map_of_objects(const void *values, const TsShape *shape)
{
    return in_objects(values, shape) && in_map(values, shape);
}

static bool in_whole_objects(const void *values, const TsShape *shape)
{
    return in_objects(values, shape) && in_solid(values, shape) == in_volume(values, shape);
}

static bool in_slice(const void *values, const TsShape *shape)
{
    return in_volume(values, shape) && !in_whole_objects(values, shape);
}

static bool in_level_set(const void *values, const TsShape *shape)
{
    return in_solid_volume(values, shape) && !in_objects(values, shape);
}

static bool in_level_set_with_inside(const void *values, const TsShape *shape)
{
    return in_level_set(values, shape) && ts_shape_has_inside(shape);
}

#define AT(member) TS_OPTION_AT(TsStyle, member)
#define GIVEN(member) TS_OPTION_GIVEN(TsStyle, member)
#define FIELD(member)                                                                              \
    TS_OPTION_CHOICE, TS_STYLE_COMPUTED, AT(member), .set = set_field, .get = get_field

/* clang-format off */
static const TsOption rows[] = {
    {"view", "NAME", N_("What to draw"),
     TS_OPTION_CHOICE, TS_STYLE_COMPUTED, AT(view), .words = view_names},
    {"theme", "light|dark", N_("Colours of the picture"),
     TS_OPTION_CHOICE, TS_STYLE_CAMERA, AT(dark)},
    {"bare", "false|true", N_("One panel without text, axes or colour bar"),
     TS_OPTION_CHOICE, TS_STYLE_DECORATION, AT(bare)},
    {"zoom", "Z", N_("Magnification of the flat views; 1 fits the grid"),
     TS_OPTION_NUMBER, TS_STYLE_CAMERA, AT(zoom), .low = TS_MIN_ZOOM, .high = TS_MAX_ZOOM,
     .applies = in_map},
    {"pan", "X,Y", N_("Offset of the picture's centre, in the input's units"),
     TS_OPTION_CUSTOM, TS_STYLE_CAMERA, AT(pan), .set = set_pair, .get = get_pair,
     .applies = in_map},
    {"frame", "auto|X0,Y0,X1,Y1", N_("What zoom 1 fits, instead of the grid; also fixes the colours"),
     TS_OPTION_CUSTOM, TS_STYLE_CAMERA, GIVEN(has_frame), .set = set_frame, .get = get_frame,
     .applies = in_map},
    {"distance-field", "signed|smooth-signed|distance|corrected|exact-signed|exact|sweep",
     N_("Field of the contours and the isosurface"), FIELD(distance_field), .applies = in_distance,
     .label = N_("Distance"), .titles = N_("Soft signed (S)|Blurred signed|Soft unsigned (S)|Corrected|Exact||")},
    {"curvature-field",
     "mean-curvature|gauss-curvature|k1|k2|hess-xx|hess-xy|hess-yy|hess-xz|hess-yz|hess-zz",
     N_("Field of the curvature view"), FIELD(curvature_field), .applies = in_curvature},
    {"geodesic-field", "geodesic|exact-geodesic", N_("Field of the geodesic view, and of its path"),
     FIELD(geodesic_field), .applies = in_geodesic, .label = N_("Path"),
     .titles = N_("Clear of walls (τ)|Shortest")},
    {"contours", "N", N_("About this many contour levels; 0 for none"),
     TS_OPTION_WHOLE, TS_STYLE_DECORATION, AT(contour_count), .high = 200, .applies = in_contours,
     .label = N_("Contours")},
    {"arrow-spacing", "POINTS", N_("Distance between arrows"),
     TS_OPTION_NUMBER, TS_STYLE_DECORATION, AT(arrow_spacing), .low = 4, .high = 200,
     .applies = in_arrows, .label = N_("Arrow spacing")},
    {"arrows", "inside|everywhere", N_("Where to draw arrows"),
     TS_OPTION_CHOICE, TS_STYLE_DECORATION, AT(arrows_everywhere), .applies = in_arrows_with_inside,
     .label = N_("Arrows"), .titles = N_("Inside|Everywhere")},
    {"show-outline", "false|true", N_("Draw the outline"),
     TS_OPTION_CHOICE, TS_STYLE_DECORATION, AT(show_outline), .applies = in_plane,
     .label = N_("Outline")},
    {"show-sources", "false|true", N_("Draw the source points"),
     TS_OPTION_CHOICE, TS_STYLE_DECORATION, AT(show_sources), .applies = in_map_or_solid,
     .label = N_("Source points")},
    {"show-medial", "false|true", N_("Draw the medial axis over every map"),
     TS_OPTION_CHOICE, TS_STYLE_COMPUTED, AT(show_medial), .applies = without_medial,
     .label = N_("Medial axis")},
    {"profile", "X0,Y0[,Z0],X1,Y1[,Z1]", N_("Ends of the profile's line"),
     TS_OPTION_CUSTOM, TS_STYLE_CAMERA, GIVEN(has_profile), .set = set_profile, .get = get_profile,
     .applies = in_profile},
    {"probe", "auto|X,Y[,Z]", N_("Pin the probe here, to light the sources by their weights"),
     TS_OPTION_CUSTOM, TS_STYLE_CAMERA, AT(probe), GIVEN(has_probe), .set = set_probe,
     .get = get_probe, .applies = allows_probe},
    {"second-tau", "auto|CELLS", N_("Show this τ beside the first"),
     TS_OPTION_NUMBER, TS_STYLE_COMPUTED, AT(second_tau), GIVEN(has_second_tau),
     .low = TS_MIN_TAU_CELLS, .high = TS_MAX_TAU_CELLS, .applies = in_pair},
    {"colour-reach", "auto|D", N_("Hold the colours that follow τ, reaching this far from zero"),
     TS_OPTION_NUMBER, TS_STYLE_CAMERA, AT(colour_reach), GIVEN(has_colour_reach),
     .high = G_MAXDOUBLE, .applies = in_any_distance},
    {"object", "auto|LABEL", N_("Mark this object"),
     TS_OPTION_CUSTOM, TS_STYLE_COMPUTED, AT(object), .set = set_object,
     .get = get_object, .wanted = N_("a label from 1 to 4294967295"), .applies = in_objects},
    {"alone", "false|true", N_("Leave out all but the marked object"),
     TS_OPTION_CHOICE, TS_STYLE_COMPUTED, AT(alone), .applies = with_object,
     .label = N_("Chosen object alone")},
    {"show-territories", "false|true", N_("Draw where each object is the nearest"),
     TS_OPTION_CHOICE, TS_STYLE_DECORATION, AT(show_territories), .applies = in_map_of_objects,
     .label = N_("Territories")},
    {"show-centrelines", "false|true", N_("Draw the objects' centrelines"),
     TS_OPTION_CHOICE, TS_STYLE_COMPUTED, AT(show_centrelines), .applies = in_whole_objects,
     .label = N_("Centrelines")},
    {"slice-axis", "x|y|z", N_("Axis across a volume's slice"),
     TS_OPTION_CHOICE, TS_STYLE_COMPUTED, AT(slice_axis), .applies = in_slice},
    {"slice", "F", N_("Place of the slice along its axis, from 0 to 1"),
     TS_OPTION_NUMBER, TS_STYLE_COMPUTED, AT(slice_position), .high = 1, .applies = in_slice},
    {"level", "auto|L", N_("Level of the isosurface, in the input's units"),
     TS_OPTION_NUMBER, TS_STYLE_COMPUTED, AT(level), GIVEN(has_level), .low = -INFINITY,
     .high = INFINITY, .applies = in_level_set},
    {"yaw", "DEGREES", N_("Turn of the isosurface about its upright axis"),
     TS_OPTION_NUMBER, TS_STYLE_CAMERA, AT(yaw), .low = -360, .high = 360, .applies = in_solid},
    {"pitch", "DEGREES", N_("Height of the eye above the isosurface"),
     TS_OPTION_NUMBER, TS_STYLE_CAMERA, AT(pitch), .low = -90, .high = 90, .applies = in_solid},
    {"orbit-zoom", "Z", N_("Magnification of the isosurface"),
     TS_OPTION_NUMBER, TS_STYLE_CAMERA, AT(orbit_zoom), .low = TS_MIN_ZOOM,
     .high = TS_MAX_ORBIT_ZOOM, .applies = in_solid},
    {"up", "auto|x|y|z", N_("Upright axis of the isosurface"),
     TS_OPTION_CHOICE, TS_STYLE_CAMERA, AT(up_axis), .low = -1, .applies = in_solid_volume,
     .label = N_("Upright axis"), .titles = N_("Auto|x|y|z")},
    {"show-surface", "false|true", N_("Draw the isosurface"),
     TS_OPTION_CHOICE, TS_STYLE_DECORATION, AT(show_surface), .applies = in_solid_volume,
     .label = N_("Surface")},
    {"show-slice-plane", "false|true", N_("Draw the slice in place beside the isosurface"),
     TS_OPTION_CHOICE, TS_STYLE_DECORATION, AT(show_slice_plane), .applies = in_level_set,
     .label = N_("Slice plane")},
    {"show-interior", "false|true", N_("Draw the nodes inside a solid"),
     TS_OPTION_CHOICE, TS_STYLE_COMPUTED, AT(show_interior), .applies = in_level_set_with_inside,
     .label = N_("Interior nodes")},
    {NULL},
};
/* clang-format on */

const TsOptionTable ts_style_table = {rows, &defaults};

void ts_style_copy(TsStyle *to, const TsStyle *from, unsigned groups)
{
    for (const TsOption *option = rows; option->name; option++) {
        if (!(option->groups & groups))
            continue;
        g_autofree char *text = ts_option_get(option, from);
        ts_option_set(option, to, text ? text : "auto", NULL);
    }
}

JsonObject *ts_style_to_json(const TsStyle *style)
{
    JsonObject *object = json_object_new();
    g_auto(GStrv) options = ts_options_list(&ts_style_table, style);
    /* The theme is the reader's choice, not the document's. */
    for (char **option = options; *option; option += 2)
        if (strcmp(option[0], "theme") != 0)
            json_object_set_string_member(object, option[0], option[1]);
    return object;
}

TsStyle ts_style_from_json(JsonObject *object)
{
    TsStyle style = ts_style_default();
    for (const TsOption *option = rows; object && option->name; option++) {
        JsonNode *node = json_object_get_member(object, option->name);
        if (!node || !JSON_NODE_HOLDS_VALUE(node))
            continue;
        g_autofree char *value = json_node_get_value_type(node) == G_TYPE_STRING
                                     ? json_node_dup_string(node)
                                     : json_to_string(node, FALSE);
        ts_option_set(option, &style, value, NULL);
    }
    return style;
}
