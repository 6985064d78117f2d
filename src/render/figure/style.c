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

TsStyle ts_style_default(void)
{
    return (TsStyle){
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
}

void ts_style_background(const TsStyle *style, double rgb[3])
{
    for (int channel = 0; channel < 3; channel++)
        rgb[channel] = (ts_theme(style->dark)->background >> (16 - 8 * channel) & 255) / 255.0;
}

typedef enum {
    KIND_VIEW,
    KIND_CHOICE, /* an int: `low` plus the word's place in the placeholder */
    KIND_FIELD,  /* one of the placeholder's words */
    KIND_FLAG,   /* a bool: false for the placeholder's first word */
    KIND_COUNT,
    KIND_NUMBER,
    KIND_PAN,
    KIND_FRAME,
    KIND_LEVEL,
    KIND_PROFILE,
} Kind;

typedef struct {
    TsStyleOption option;
    Kind kind;
    size_t offset;
    double low, high;
} Entry;

#define AT(member) .offset = offsetof(TsStyle, member)
#define FLAG(name, help, member)                                                                   \
    {                                                                                              \
        {name, "false|true", help}, KIND_FLAG, AT(member)                                          \
    }

static const Entry entries[] = {
    {{"view", "NAME", N_("What to draw")}, KIND_VIEW, AT(view)},
    {{"theme", "light|dark", N_("Colours of the picture")}, KIND_FLAG, AT(dark)},
    FLAG("bare", N_("One panel without text, axes or colour bar"), bare),
    {{"zoom", "Z", N_("Magnification of the flat views; 1 fits the grid")},
     KIND_NUMBER,
     AT(zoom),
     TS_MIN_ZOOM,
     TS_MAX_ZOOM},
    {{"pan", "X,Y", N_("Offset of the picture's centre, in the input's units")}, KIND_PAN, AT(pan)},
    {{"frame", "auto|X0,Y0,X1,Y1",
      N_("What zoom 1 fits, instead of the grid; also fixes the colours")},
     KIND_FRAME,
     AT(frame_low)},
    {{"distance-field", "signed|distance|corrected|exact-signed|exact|sweep",
      N_("Field of the contours and the isosurface")},
     KIND_FIELD,
     AT(distance_field)},
    {{"curvature-field",
      "mean-curvature|gauss-curvature|k1|k2|hess-xx|hess-xy|hess-yy|hess-xz|hess-yz|hess-zz",
      N_("Field of the curvature view")},
     KIND_FIELD,
     AT(curvature_field)},
    {{"contours", "N", N_("About this many contour levels; 0 for none")},
     KIND_COUNT,
     AT(contour_count),
     0,
     200},
    {{"arrow-spacing", "POINTS", N_("Distance between arrows")},
     KIND_NUMBER,
     AT(arrow_spacing),
     4,
     200},
    {{"arrows", "inside|everywhere", N_("Where to draw arrows")}, KIND_FLAG, AT(arrows_everywhere)},
    FLAG("show-outline", N_("Draw the outline"), show_outline),
    FLAG("show-sources", N_("Draw the source points"), show_sources),
    FLAG("show-medial", N_("Draw the medial axis over every map"), show_medial),
    {{"profile", "X0,Y0[,Z0],X1,Y1[,Z1]", N_("Ends of the profile's line")},
     KIND_PROFILE,
     AT(profile_from)},
    {{"slice-axis", "x|y|z", N_("Axis across a volume's slice")}, KIND_CHOICE, AT(slice_axis)},
    {{"slice", "F", N_("Place of the slice along its axis, from 0 to 1")},
     KIND_NUMBER,
     AT(slice_position),
     0,
     1},
    {{"level", "auto|L", N_("Level of the isosurface, in the input's units")},
     KIND_LEVEL,
     AT(level)},
    {{"yaw", "DEGREES", N_("Turn of the isosurface about its upright axis")},
     KIND_NUMBER,
     AT(yaw),
     -360,
     360},
    {{"pitch", "DEGREES", N_("Height of the eye above the isosurface")},
     KIND_NUMBER,
     AT(pitch),
     -90,
     90},
    {{"orbit-zoom", "Z", N_("Magnification of the isosurface")},
     KIND_NUMBER,
     AT(orbit_zoom),
     TS_MIN_ZOOM,
     TS_MAX_ORBIT_ZOOM},
    {{"up", "auto|x|y|z", N_("Upright axis of the isosurface")}, KIND_CHOICE, AT(up_axis), -1},
    FLAG("show-surface", N_("Draw the isosurface"), show_surface),
    FLAG("show-slice-plane", N_("Draw the slice in place beside the isosurface"), show_slice_plane),
    FLAG("show-interior", N_("Draw the nodes inside a solid"), show_interior),
};

const TsStyleOption *ts_style_options(void)
{
    static TsStyleOption options[G_N_ELEMENTS(entries) + 1];
    static gsize ready;
    if (g_once_init_enter(&ready)) {
        for (size_t i = 0; i < G_N_ELEMENTS(entries); i++)
            options[i] = entries[i].option;
        g_once_init_leave(&ready, 1);
    }
    return options;
}

static char **list_words(const Entry *entry)
{
    if (entry->kind != KIND_VIEW)
        return g_strsplit(entry->option.placeholder, "|", -1);
    char **words = g_new0(char *, TS_N_VIEWS + 1);
    for (int view = 0; view < TS_N_VIEWS; view++)
        words[view] = g_strdup(views[view].name);
    return words;
}

static bool set_word(const Entry *entry, void *member, const char *value, GError **error)
{
    g_auto(GStrv) words = list_words(entry);
    int choice = ts_option_choose(entry->option.name, value, (const char *const *)words, error);
    if (choice < 0)
        return false;
    if (entry->kind == KIND_FIELD)
        return ts_field_parse(value, member, error);
    if (entry->kind == KIND_FLAG)
        *(bool *)member = choice;
    else if (entry->kind == KIND_VIEW)
        *(TsView *)member = choice;
    else
        *(int *)member = choice + (int)entry->low;
    return true;
}

static bool is_frame(const double corners[4])
{
    double width = corners[2] - corners[0], height = corners[3] - corners[1];
    return MIN(width, height) > 1e-100 && MAX(width, height) < 1e100;
}

static bool reject_number(const Entry *entry, const char *value, GError **error)
{
    g_autofree char *wanted = g_strdup_printf(
        entry->kind == KIND_COUNT ? _("a whole number from %s to %s") : _("a number from %s to %s"),
        ts_number_text(entry->low).text, ts_number_text(entry->high).text);
    return ts_option_reject(entry->option.name, value, wanted, error);
}

static bool set_entry(TsStyle *style, const Entry *entry, const char *value, GError **error)
{
    void *member = (char *)style + entry->offset;
    if (entry->kind <= KIND_FLAG)
        return set_word(entry, member, value, error);

    double numbers[6] = {0};
    int count = ts_parse_numbers(value, numbers, G_N_ELEMENTS(numbers));
    bool automatic = strcmp(value, "auto") == 0;
    if (entry->kind == KIND_COUNT || entry->kind == KIND_NUMBER) {
        bool whole = entry->kind == KIND_COUNT;
        if (count != 1 || numbers[0] < entry->low || numbers[0] > entry->high ||
            (whole && numbers[0] != floor(numbers[0])))
            return reject_number(entry, value, error);
        if (whole)
            *(int *)member = (int)numbers[0];
        else
            *(double *)member = numbers[0];
    } else if (entry->kind == KIND_PAN && count == 2) {
        memcpy(style->pan, numbers, sizeof style->pan);
    } else if (entry->kind == KIND_FRAME && (automatic || (count == 4 && is_frame(numbers)))) {
        style->has_frame = !automatic;
        memcpy(style->frame_low, numbers, sizeof style->frame_low);
        memcpy(style->frame_high, numbers + 2, sizeof style->frame_high);
    } else if (entry->kind == KIND_LEVEL && (automatic || count == 1)) {
        style->has_level = !automatic;
        style->level = numbers[0];
    } else if (entry->kind == KIND_PROFILE && (automatic || count == 4 || count == 6)) {
        style->has_profile = !automatic;
        for (int axis = 0; axis < 3; axis++) {
            style->profile_from[axis] = axis < count / 2 ? numbers[axis] : 0;
            style->profile_to[axis] = axis < count / 2 ? numbers[count / 2 + axis] : 0;
        }
    } else {
        return ts_option_reject(entry->option.name, value, entry->option.placeholder, error);
    }
    return true;
}

bool ts_style_set(TsStyle *style, const char *name, const char *value, GError **error)
{
    for (size_t i = 0; i < G_N_ELEMENTS(entries); i++)
        if (strcmp(entries[i].option.name, name) == 0)
            return set_entry(style, &entries[i], value, error);
    return ts_option_unknown(name, error);
}

static char *join_numbers(const double *numbers, int count)
{
    GString *text = g_string_new(NULL);
    for (int i = 0; i < count; i++)
        g_string_append_printf(text, "%s%s", i ? "," : "", ts_number_text(numbers[i]).text);
    return g_string_free(text, FALSE);
}

static char *get_entry(const TsStyle *style, const Entry *entry)
{
    const void *member = (const char *)style + entry->offset;
    const double *from = style->profile_from, *to = style->profile_to;
    g_auto(GStrv) words = list_words(entry);
    switch (entry->kind) {
    case KIND_VIEW:
        return g_strdup(words[style->view]);
    case KIND_CHOICE:
        return g_strdup(words[*(const int *)member - (int)entry->low]);
    case KIND_FIELD:
        return g_strdup(ts_field_info(*(const TsField *)member)->name);
    case KIND_FLAG:
        return g_strdup(words[*(const bool *)member]);
    case KIND_COUNT:
        return g_strdup_printf("%d", *(const int *)member);
    case KIND_NUMBER:
        return join_numbers(member, 1);
    case KIND_PAN:
        return join_numbers(member, 2);
    case KIND_FRAME:
        if (!style->has_frame)
            return g_strdup("auto");
        return join_numbers((double[]){style->frame_low[0], style->frame_low[1],
                                       style->frame_high[0], style->frame_high[1]},
                            4);
    case KIND_LEVEL:
        return style->has_level ? join_numbers(member, 1) : g_strdup("auto");
    case KIND_PROFILE:
    default:
        if (!style->has_profile)
            return g_strdup("auto");
        if (from[2] == 0 && to[2] == 0)
            return join_numbers((double[]){from[0], from[1], to[0], to[1]}, 4);
        return join_numbers((double[]){from[0], from[1], from[2], to[0], to[1], to[2]}, 6);
    }
}

char **ts_style_to_options(const TsStyle *style)
{
    TsStyle defaults = ts_style_default();
    g_autoptr(GStrvBuilder) options = g_strv_builder_new();
    for (size_t i = 0; i < G_N_ELEMENTS(entries); i++) {
        g_autofree char *value = get_entry(style, &entries[i]);
        g_autofree char *usual = get_entry(&defaults, &entries[i]);
        if (strcmp(value, usual) != 0)
            g_strv_builder_add_many(options, entries[i].option.name, value, NULL);
    }
    return g_strv_builder_end(options);
}

JsonObject *ts_style_to_json(const TsStyle *style)
{
    JsonObject *object = json_object_new();
    g_auto(GStrv) options = ts_style_to_options(style);
    /* The theme is the reader's choice, not the document's. */
    for (char **option = options; *option; option += 2)
        if (strcmp(option[0], "theme") != 0)
            json_object_set_string_member(object, option[0], option[1]);
    return object;
}

TsStyle ts_style_from_json(JsonObject *object)
{
    TsStyle style = ts_style_default();
    for (size_t i = 0; object && i < G_N_ELEMENTS(entries); i++) {
        JsonNode *node = json_object_get_member(object, entries[i].option.name);
        if (!node || !JSON_NODE_HOLDS_VALUE(node))
            continue;
        g_autofree char *value = json_node_get_value_type(node) == G_TYPE_STRING
                                     ? json_node_dup_string(node)
                                     : json_to_string(node, FALSE);
        set_entry(&style, &entries[i], value, NULL);
    }
    return style;
}
