/* The views, and the style as options and as JSON, all from one table. */
#include "render/render.h"

#include <string.h>

#include "core/base/number.h"
#include "core/base/option.h"
#include "render/graphics/colour.h"

static const TsViewInfo views[TS_N_VIEWS] = {
    [TS_VIEW_OVERVIEW] = {"overview", N_("Overview")},
    [TS_VIEW_CONTOURS] = {"contours", N_("Contours")},
    [TS_VIEW_WINDING] = {"winding", N_("Winding")},
    [TS_VIEW_QUIVER] = {"quiver", N_("Quiver")},
    [TS_VIEW_GRADIENT_MAGNITUDE] = {"gradient-magnitude", N_("Gradient Magnitude")},
    [TS_VIEW_CURVATURE] = {"curvature", N_("Curvature")},
    [TS_VIEW_MEDIAL] = {"medial", N_("Medial Axis")},
    [TS_VIEW_COMPARE] = {"compare", N_("Compare")},
    [TS_VIEW_HISTOGRAMS] = {"histograms", N_("Histograms")},
    [TS_VIEW_ISOSURFACE] = {"isosurface", N_("Isosurface")},
    [TS_VIEW_ERROR_PLOT] = {"error-plot", N_("Error Against τ")},
    [TS_VIEW_PROFILE] = {"profile", N_("Profile")},
};

const TsViewInfo *ts_view_info(TsView view)
{
    return &views[view];
}

static const TsStyle defaults = {
    .view = TS_VIEW_OVERVIEW,
    .zoom = 1,
    .distance_field = TS_FIELD_SIGNED,
    .curvature_field = TS_FIELD_MEAN_CURVATURE,
    .contour_count = 24,
    .arrow_spacing = 16,
    .show_outline = true,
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

static char **view_names(void)
{
    char **names = g_new0(char *, TS_N_VIEWS + 1);
    for (int view = 0; view < TS_N_VIEWS; view++)
        names[view] = g_strdup(views[view].name);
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

#define AT(member) TS_OPTION_AT(TsStyle, member)
#define GIVEN(member) TS_OPTION_GIVEN(TsStyle, member)
#define FIELD(member) TS_OPTION_CHOICE, AT(member), .set = set_field, .get = get_field

/* clang-format off */
static const TsOption rows[] = {
    {"view", "NAME", N_("What to draw"), TS_OPTION_CHOICE, AT(view), .words = view_names},
    {"theme", "light|dark", N_("Colours of the picture"), TS_OPTION_CHOICE, AT(dark)},
    {"bare", "false|true", N_("One panel without text, axes or colour bar"),
     TS_OPTION_CHOICE, AT(bare)},
    {"zoom", "Z", N_("Magnification of the flat views; 1 fits the grid"),
     TS_OPTION_NUMBER, AT(zoom), .low = TS_MIN_ZOOM, .high = TS_MAX_ZOOM},
    {"pan", "X,Y", N_("Offset of the picture's centre, in the input's units"),
     TS_OPTION_CUSTOM, AT(pan), .set = set_pair, .get = get_pair},
    {"frame", "auto|X0,Y0,X1,Y1", N_("What zoom 1 fits, instead of the grid; also fixes the colours"),
     TS_OPTION_CUSTOM, GIVEN(has_frame), .set = set_frame, .get = get_frame},
    {"distance-field", "signed|distance|corrected|exact-signed|exact|sweep",
     N_("Field of the contours and the isosurface"), FIELD(distance_field)},
    {"curvature-field",
     "mean-curvature|gauss-curvature|k1|k2|hess-xx|hess-xy|hess-yy|hess-xz|hess-yz|hess-zz",
     N_("Field of the curvature view"), FIELD(curvature_field)},
    {"contours", "N", N_("About this many contour levels; 0 for none"),
     TS_OPTION_WHOLE, AT(contour_count), .high = 200},
    {"arrow-spacing", "POINTS", N_("Distance between arrows"),
     TS_OPTION_NUMBER, AT(arrow_spacing), .low = 4, .high = 200},
    {"arrows", "inside|everywhere", N_("Where to draw arrows"),
     TS_OPTION_CHOICE, AT(arrows_everywhere)},
    {"show-outline", "false|true", N_("Draw the outline"), TS_OPTION_CHOICE, AT(show_outline)},
    {"show-sources", "false|true", N_("Draw the source points"), TS_OPTION_CHOICE, AT(show_sources)},
    {"show-medial", "false|true", N_("Draw the medial axis over every map"),
     TS_OPTION_CHOICE, AT(show_medial)},
    {"profile", "X0,Y0[,Z0],X1,Y1[,Z1]", N_("Ends of the profile's line"),
     TS_OPTION_CUSTOM, GIVEN(has_profile), .set = set_profile, .get = get_profile},
    {"slice-axis", "x|y|z", N_("Axis across a volume's slice"), TS_OPTION_CHOICE, AT(slice_axis)},
    {"slice", "F", N_("Place of the slice along its axis, from 0 to 1"),
     TS_OPTION_NUMBER, AT(slice_position), .high = 1},
    {"level", "auto|L", N_("Level of the isosurface, in the input's units"),
     TS_OPTION_NUMBER, AT(level), GIVEN(has_level), .low = -INFINITY, .high = INFINITY},
    {"yaw", "DEGREES", N_("Turn of the isosurface about its upright axis"),
     TS_OPTION_NUMBER, AT(yaw), .low = -360, .high = 360},
    {"pitch", "DEGREES", N_("Height of the eye above the isosurface"),
     TS_OPTION_NUMBER, AT(pitch), .low = -90, .high = 90},
    {"orbit-zoom", "Z", N_("Magnification of the isosurface"),
     TS_OPTION_NUMBER, AT(orbit_zoom), .low = TS_MIN_ZOOM, .high = TS_MAX_ORBIT_ZOOM},
    {"up", "auto|x|y|z", N_("Upright axis of the isosurface"),
     TS_OPTION_CHOICE, AT(up_axis), .low = -1},
    {"show-surface", "false|true", N_("Draw the isosurface"), TS_OPTION_CHOICE, AT(show_surface)},
    {"show-slice-plane", "false|true", N_("Draw the slice in place beside the isosurface"),
     TS_OPTION_CHOICE, AT(show_slice_plane)},
    {"show-interior", "false|true", N_("Draw the nodes inside a solid"),
     TS_OPTION_CHOICE, AT(show_interior)},
    {NULL},
};
/* clang-format on */

const TsOptionTable ts_style_table = {rows, &defaults};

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
