#include "core/base/settings.h"

#include <float.h>
#include <math.h>

#include "core/base/number.h"

static const TsSettings defaults = {.tau = 1, .tau_in_cells = true, .pruning = 1.4};

TsSettings ts_settings_default(void)
{
    return defaults;
}

const char *ts_engine_name(TsEngine engine)
{
    return (const char *const[]){"auto", "shells", "tiles", "digits", "none"}[engine];
}

static bool parse_within(const TsOption *option, const char *text, double *number)
{
    return ts_parse_number(text, number) && *number >= option->low && *number <= option->high &&
           (option->kind != TS_OPTION_WHOLE || *number == floor(*number));
}

static bool is_in_cells(const TsOption *option)
{
    return g_str_equal(option->name, "tau-cells");
}

static bool set_tau(const TsOption *option, void *values, const char *text)
{
    TsSettings *settings = values;
    double tau;
    if (!parse_within(option, text, &tau))
        return false;
    settings->tau = tau;
    settings->tau_in_cells = is_in_cells(option);
    return true;
}

static char *get_tau(const TsOption *option, const void *values)
{
    const TsSettings *settings = values;
    return settings->tau_in_cells == is_in_cells(option) ? ts_option_join(&settings->tau, 1) : NULL;
}

static bool set_precision(const TsOption *option, void *values, const char *text)
{
    double bits = 0;
    if (!g_str_equal(text, "auto") && !parse_within(option, text, &bits))
        return false;
    ((TsSettings *)values)->precision = (int)bits;
    return true;
}

static char *get_precision(G_GNUC_UNUSED const TsOption *option, const void *values)
{
    int bits = ((const TsSettings *)values)->precision;
    return bits ? g_strdup_printf("%d", bits) : g_strdup("auto");
}

/* The count of nodes and their spacing replace each other. */
static bool set_resolution(const TsOption *option, void *values, const char *text)
{
    TsGridRequest *grid = &((TsSettings *)values)->grid;
    double number;
    if (!parse_within(option, text, &number))
        return false;
    grid->nodes = option->kind == TS_OPTION_WHOLE ? (int)number : 0;
    grid->spacing = option->kind == TS_OPTION_WHOLE ? 0 : number;
    return true;
}

static char *get_resolution(const TsOption *option, const void *values)
{
    const TsGridRequest *grid = &((const TsSettings *)values)->grid;
    double number = option->kind != TS_OPTION_WHOLE ? grid->spacing
                    : grid->spacing > 0             ? 0
                                                    : grid->nodes;
    return number > 0 ? ts_option_join(&number, 1) : NULL;
}

static bool set_bounds(G_GNUC_UNUSED const TsOption *option, void *values, const char *text)
{
    TsGridRequest *grid = &((TsSettings *)values)->grid;
    double numbers[6];
    int count = ts_parse_numbers(text, numbers, 6), dim = count / 2;
    if (count == 0 || count % 2 != 0)
        return false;
    for (int axis = 0; axis < dim; axis++)
        if (numbers[axis] > numbers[dim + axis])
            return false;
    grid->bounds_dim = dim;
    for (int axis = 0; axis < 3; axis++) {
        grid->low[axis] = axis < dim ? numbers[axis] : 0;
        grid->high[axis] = axis < dim ? numbers[dim + axis] : 0;
    }
    return true;
}

static char *get_bounds(G_GNUC_UNUSED const TsOption *option, const void *values)
{
    const TsGridRequest *grid = &((const TsSettings *)values)->grid;
    double numbers[6] = {0};
    for (int axis = 0; axis < MIN(grid->bounds_dim, 3); axis++) {
        numbers[axis] = grid->low[axis];
        numbers[grid->bounds_dim + axis] = grid->high[axis];
    }
    return grid->bounds_dim ? ts_option_join(numbers, 2 * grid->bounds_dim) : NULL;
}

static bool set_labels(const TsOption *option, void *values, const char *text)
{
    TsLabelChoice choice = {.mode = g_str_equal(text, "merge")      ? TS_LABELS_MERGE
                                    : g_str_equal(text, "separate") ? TS_LABELS_SEPARATE
                                                                    : TS_LABELS_CHOSEN};
    if (choice.mode == TS_LABELS_CHOSEN) {
        double numbers[TS_MAX_CHOSEN_LABELS];
        choice.count = ts_parse_numbers(text, numbers, TS_MAX_CHOSEN_LABELS);
        if (choice.count == 0)
            return false;
        for (int i = 0; i < choice.count; i++) {
            if (numbers[i] < 1 || numbers[i] > G_MAXUINT32 || numbers[i] != floor(numbers[i]))
                return false;
            choice.chosen[i] = (uint32_t)numbers[i];
        }
    }
    *(TsLabelChoice *)ts_option_member(option, values) = choice;
    return true;
}

static char *get_labels(const TsOption *option, const void *values)
{
    const TsLabelChoice *choice = ts_option_member(option, values);
    if (choice->mode != TS_LABELS_CHOSEN)
        return g_strdup(choice->mode == TS_LABELS_MERGE ? "merge" : "separate");
    GString *text = g_string_new(NULL);
    for (int i = 0; i < choice->count; i++)
        g_string_append_printf(text, "%s%u", i ? "," : "", choice->chosen[i]);
    return g_string_free(text, FALSE);
}

static bool set_starts(G_GNUC_UNUSED const TsOption *option, void *values, const char *text)
{
    g_auto(GStrv) points = g_strsplit(text, TS_OPTION_BETWEEN, TS_MAX_STARTS + 1);
    TsStarts starts = {.count = (int)g_strv_length(points)};
    if (starts.count == 0 || starts.count > TS_MAX_STARTS)
        return false;
    for (int i = 0; i < starts.count; i++) {
        int dim = ts_parse_numbers(points[i], starts.at[i], 3);
        if (dim == 0 || (i > 0 && dim != starts.dim))
            return false;
        starts.dim = dim;
    }
    ((TsSettings *)values)->from = starts;
    return true;
}

static char *get_starts(G_GNUC_UNUSED const TsOption *option, const void *values)
{
    const TsStarts *starts = &((const TsSettings *)values)->from;
    g_auto(GStrv) points = g_new0(char *, starts->count + 1);
    for (int i = 0; i < starts->count; i++)
        points[i] = ts_option_join(starts->at[i], starts->dim);
    return starts->count ? g_strjoinv(TS_OPTION_BETWEEN, points) : NULL;
}

static bool set_goal(G_GNUC_UNUSED const TsOption *option, void *values, const char *text)
{
    TsGoal goal = {0};
    if ((goal.dim = ts_parse_numbers(text, goal.at, 3)))
        ((TsSettings *)values)->to = goal;
    return goal.dim > 0;
}

static char *get_goal(G_GNUC_UNUSED const TsOption *option, const void *values)
{
    const TsGoal *goal = &((const TsSettings *)values)->to;
    return goal->dim ? ts_option_join(goal->at, goal->dim) : NULL;
}

static bool has_inside(G_GNUC_UNUSED const void *values, const TsShape *shape)
{
    return shape && ts_shape_has_trait(shape, TS_TRAIT_INSIDE);
}

static bool has_parts(G_GNUC_UNUSED const void *values, const TsShape *shape)
{
    return shape && ts_shape_has_trait(shape, TS_TRAIT_PARTS);
}

static bool has_border(G_GNUC_UNUSED const void *values, const TsShape *shape)
{
    return shape && ts_shape_has_trait(shape, TS_TRAIT_BORDER);
}

static bool has_labels(G_GNUC_UNUSED const void *values, const TsShape *shape)
{
    return shape && ts_shape_has_trait(shape, TS_TRAIT_LABELS);
}

#define AT(member) TS_OPTION_AT(TsSettings, member)
#define ABOVE_ZERO .low = DBL_TRUE_MIN, .high = INFINITY, .wanted = N_("a number above 0")

/* clang-format off */
static const TsOption rows[] = {
    {"tau", "T", N_("τ in the input's units"),
     TS_OPTION_NUMBER, TS_SETTING_FIELDS, AT(tau), ABOVE_ZERO, .set = set_tau, .get = get_tau,
     .rival = "tau-cells"},
    {"tau-cells", "C", N_("τ in cells, from 0.001 to 10000 (1)"),
     TS_OPTION_NUMBER, TS_SETTING_FIELDS, AT(tau), .low = TS_MIN_TAU_CELLS,
     .high = TS_MAX_TAU_CELLS, .set = set_tau, .get = get_tau},
    {"precision", "auto|BITS", N_("Resolve every node, or use 16 to 16384 bits (auto)"),
     TS_OPTION_WHOLE, TS_SETTING_FIELDS, AT(precision), .low = TS_MIN_PRECISION,
     .high = TS_MAX_PRECISION, .set = set_precision, .get = get_precision,
     .wanted = N_("auto, or 16 to 16384 bits")},
    {"grid", "N", N_("Nodes along the longest side (one per pixel; 512; 128 in 3D)"),
     TS_OPTION_WHOLE, TS_SETTING_SCENE, AT(grid.nodes), .low = 2, .high = G_MAXINT,
     .set = set_resolution, .get = get_resolution, .rival = "spacing"},
    {"spacing", "H", N_("Distance between nodes, instead of --grid"),
     TS_OPTION_NUMBER, TS_SETTING_SCENE, AT(grid.spacing), ABOVE_ZERO, .set = set_resolution,
     .get = get_resolution},
    {"bounds", "LOW…,HIGH…", N_("First and last node: x0,y0[,z0],x1,y1[,z1]"),
     TS_OPTION_CUSTOM, TS_SETTING_SCENE, .set = set_bounds, .get = get_bounds,
     .wanted = N_("x0,y0[,z0],x1,y1[,z1] with the lower corner first")},
    {"margin", "F", N_("Room around the input, by its longest side (0.1; images 0)"),
     TS_OPTION_NUMBER, TS_SETTING_SCENE, AT(grid.margin),
     TS_OPTION_GIVEN(TsSettings, grid.has_margin), .high = INFINITY},
    {"sources", "grid|subcell|pixels", N_("On nodes, on the outline, or at every node inside (grid)"),
     TS_OPTION_CHOICE, TS_SETTING_SCENE, AT(sources)},
    {"outline", "auto|all|union|even-odd",
     N_("Which faces or segments are outline (meshes union; curves all)"),
     TS_OPTION_CHOICE, TS_SETTING_SCENE, AT(outline), .applies = has_parts,
     .label = N_("Overlaps"), .titles = N_("Auto|Keep every edge|Merge|Make holes")},
    {"border", "outside|open", N_("Whether the shape ends at an image's border, or goes on (outside)"),
     TS_OPTION_CHOICE, TS_SETTING_SCENE, AT(open_border), .applies = has_border,
     .label = N_("At the border"), .titles = N_("Shape ends|Shape goes on")},
    {"labels", "merge|separate|N[,N…]", N_("A label image as one shape, as objects, or some labels"),
     TS_OPTION_CUSTOM, TS_SETTING_SCENE, AT(labels), TS_OPTION_GIVEN(TsSettings, labels.given),
     .set = set_labels, .get = get_labels, .applies = has_labels,
     .label = N_("Labels"), .titles = N_("One shape|Separate objects"),
     .wanted = N_("merge, separate, or up to 256 labels from 1 to 4294967295 between commas")},
    {"negative-inside", NULL, N_("Make signed distances negative inside"),
     TS_OPTION_FLAG, TS_SETTING_FIELDS, AT(negative_inside), .applies = has_inside,
     .label = N_("Negative inside")},
    {"pruning", "CELLS", N_("Drop medial branches of details smaller than this (1.4)"),
     TS_OPTION_NUMBER, TS_SETTING_MEDIAL, AT(pruning), .high = INFINITY},
    {"from", "X,Y[,Z]", N_("A start for geodesics, in the input's coordinates; may be repeated"),
     TS_OPTION_CUSTOM, TS_SETTING_STARTS, .set = set_starts, .get = get_starts, .repeats = true,
     .applies = has_inside, .wanted = N_("up to 256 points, all as x,y or all as x,y,z")},
    {"to", "X,Y[,Z]", N_("The goal of a path"),
     TS_OPTION_CUSTOM, TS_SETTING_GOAL, .set = set_goal, .get = get_goal, .applies = has_inside,
     .wanted = N_("a point, as x,y or x,y,z")},
    {"engine", "auto|shells|tiles", N_("For tests and benchmarks"),
     TS_OPTION_CHOICE, TS_SETTING_FIELDS, AT(engine)},
    {"cpu", "auto|scalar|avx2|avx512", N_("For tests and benchmarks"),
     TS_OPTION_CHOICE, TS_SETTING_FIELDS, AT(cpu)},
    {NULL},
};
/* clang-format on */

const TsOptionTable ts_settings_table = {rows, &defaults};
