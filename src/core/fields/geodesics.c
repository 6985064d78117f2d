#include "core/fields/geodesics-private.h"

#include <math.h>
#include <string.h>

#include "core/base/limit.h"
#include "core/base/number.h"
#include "core/engine/simd/kernels.h"
#include "core/fields/scene-private.h"
#include "core/geodesic/marching.h"
#include "core/geodesic/places.h"
#include "core/geodesic/stencil.h"
#include "core/geodesic/walls.h"

/* Squares of times must stay within the doubles. */
#define LEAST_SPEED 1e-100
#define MOST_SPEED 1e100

typedef struct {
    double *values; /* NULL for 1 */
} Speed;

static void *make_speed(G_GNUC_UNUSED TsScene *scene, G_GNUC_UNUSED TsTask *task,
                        G_GNUC_UNUSED GError **error)
{
    return g_new0(Speed, 1);
}

static void free_speed(void *speed)
{
    g_free(((Speed *)speed)->values);
    g_free(speed);
}

static Speed *speed_of(TsScene *scene)
{
    static const TsKeptKind kind = {make_speed, free_speed};
    return ts_scene_keep(ts_scene_root(scene), &kind, NULL, NULL);
}

static char *size_text(int dim, const int *size)
{
    GString *text = g_string_new(NULL);
    for (int axis = 0; axis < dim; axis++)
        g_string_append_printf(text, "%s%d", axis ? " × " : "", size[axis]);
    return g_string_free(text, FALSE);
}

char *ts_point_text(const TsGrid *grid, const double point[3])
{
    double rounded[3];
    for (int axis = 0; axis < 3; axis++)
        rounded[axis] = ts_round_length(point[axis], ts_grid_cell(grid), 3);
    return ts_option_join(rounded, ts_axes(grid->dim));
}

bool ts_scene_set_speed(TsScene *scene, int dim, const int *size, const double *speeds,
                        GError **error)
{
    const TsGrid *grid = ts_scene_grid(ts_scene_root(scene));
    bool fits = dim <= 3;
    for (int axis = 0; fits && axis < 3; axis++)
        fits = (axis < dim ? size[axis] : 1) == grid->n[axis];
    if (!fits) {
        g_autofree char *given = size_text(dim, size), *wanted = size_text(grid->dim, grid->n);
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The speed has %s values, x first, but the grid has %s nodes."), given,
                       wanted);
    }
    g_autofree double *values = ts_alloc(ts_grid_count(grid), sizeof *values, error);
    for (size_t i = 0; values && i < ts_grid_count(grid); i++) {
        values[i] = speeds[i] < LEAST_SPEED ? 0 : speeds[i];
        if (speeds[i] >= 0 && speeds[i] <= MOST_SPEED)
            continue;
        double at[3];
        ts_grid_position(grid, i, at);
        g_autofree char *where = ts_point_text(grid, at);
        return ts_fail(error, TS_ERROR_INVALID,
                       isnan(speeds[i]) ? _("The speed is NaN at %s. Give 0 for a wall.")
                       : speeds[i] < 0  ? _("The speed is negative at %s. Give 0 for a wall.")
                                        : _("The speed is infinite or too large at %s."),
                       where);
    }
    ts_scene_never_widen(scene);
    return (speed_of(scene)->values = g_steal_pointer(&values)) != NULL;
}

bool ts_scene_has_speed(TsScene *scene)
{
    return speed_of(scene)->values != NULL;
}

TsScene *ts_scene_new_rough(TsScene *scene, const TsGrid *grid)
{
    TsScene *rough = ts_scene_new_root(scene, grid);
    const double *speeds = speed_of(scene)->values;
    if (!speeds)
        return rough;
    double *least = speed_of(rough)->values = g_new(double, ts_grid_count(grid));
    for (size_t i = 0; i < ts_grid_count(grid); i++)
        least[i] = MOST_SPEED;
    const TsGrid *fine = ts_scene_grid(ts_scene_root(scene));
    for (size_t i = 0; i < ts_grid_count(fine); i++) {
        double at[3];
        int node[3];
        ts_grid_position(fine, i, at);
        for (int axis = 0; axis < 3; axis++)
            node[axis] = (int)CLAMP((at[axis] - grid->origin[axis]) / grid->spacing[axis] + 0.5, 0,
                                    grid->n[axis] - 1);
        double *speed = &least[ts_grid_index(grid, node[0], node[1], node[2])];
        *speed = MIN(*speed, speeds[i]);
    }
    return rough;
}

static void free_ways(void *data)
{
    TsWays *ways = data;
    ts_equation_free(ways->equation);
    ts_medium_free(ways->medium);
    ts_shape_unref(ways->stops);
    g_free(ways);
}

static bool find_stops(TsWays *ways, const double *inside, TsTask *task, GError **error)
{
    const TsMedium *medium = ways->medium;
    const TsGrid *grid = &medium->grid;
    g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(double));
    for (size_t i = 0; i < ts_grid_count(grid); i++) {
        if (medium->links[i] || inside[i] == 0)
            continue;
        int node[3];
        bool borders = false;
        ts_grid_node(grid, i, node);
        for (int axis = 0; axis < 3; axis++)
            borders |= (node[axis] > 0 && medium->links[i - medium->strides[axis]]) ||
                       (node[axis] < grid->n[axis] - 1 && medium->links[i + medium->strides[axis]]);
        double at[3];
        ts_grid_position(grid, i, at);
        g_array_append_vals(points, at, borders ? grid->dim : 0);
    }
    return points->len == 0 ||
           (ways->stops = ts_shape_from_points(grid->dim, (double *)(void *)points->data, NULL,
                                               points->len / grid->dim, NULL, task, error));
}

static void *make_ways(TsScene *scene, TsTask *task, GError **error)
{
    const TsShape *shape = ts_scene_shape(scene);
    if (!ts_fields_check(shape, TS_FIELD_BIT(TS_FIELD_GEODESIC), error))
        return NULL;
    g_autoptr(GBytes) inside =
        ts_scene_fixed_field(scene, TS_FIELD_INSIDE, ts_scene_settings(scene), task, error);
    const double *speeds = speed_of(scene)->values;
    TsMedium *medium =
        inside ? ts_medium_new(ts_scene_grid(scene), ts_field_values(inside), speeds, error) : NULL;
    if (!medium)
        return NULL;
    TsWays *ways = g_memdup2(&(TsWays){medium, ts_equation_new(medium), NULL}, sizeof *ways);
    if (medium->n_passable == 0)
        ts_fail(error, TS_ERROR_INVALID,
                speeds ? _("No node inside the shape has a speed above 0.")
                       : _("No node of the grid is inside the shape. Use a finer --grid."));
    else if (ts_walls_cut(medium, shape, task, error) &&
             (!speeds || find_stops(ways, ts_field_values(inside), task, error)))
        return ways;
    free_ways(ways);
    return NULL;
}

const TsWays *ts_scene_ways(TsScene *scene, TsTask *task, GError **error)
{
    static const TsKeptKind kind = {make_ways, free_ways};
    return ts_scene_keep(ts_scene_root(scene), &kind, task, error);
}

static bool refuse_outside(const TsMedium *medium, const double point[3], bool goal, bool has_speed,
                           GError **error)
{
    double nearest[3];
    ts_grid_position(&medium->grid, ts_place_nearest(medium, point), nearest);
    g_autofree char *given = ts_option_join(point, medium->grid.dim);
    g_autofree char *inside = ts_point_text(&medium->grid, nearest);
    static const char *const sentences[2][2] = {
        {N_("The start %s is outside the shape. The nearest point inside is %s."),
         N_("The start %s is outside the shape, or where the speed is 0. The nearest point inside "
            "is %s.")},
        {N_("The goal %s is outside the shape. The nearest point inside is %s."),
         N_("The goal %s is outside the shape, or where the speed is 0. The nearest point inside "
            "is %s.")}};
    return ts_fail(error, TS_ERROR_INVALID, _(sentences[goal][has_speed]), given, inside);
}

TsPlace *ts_scene_places(TsScene *scene, const TsSettings *settings, bool goal, TsTask *task,
                         GError **error)
{
    int count = goal ? settings->to.dim > 0 : settings->from.count;
    int dim = goal ? settings->to.dim : settings->from.dim, wanted = ts_scene_grid(scene)->dim;
    if (count == 0) {
        ts_fail(error, TS_ERROR_INVALID,
                goal ? _("A path needs a goal. Give one with --to.")
                     : _("A geodesic needs a start. Give one with --from."));
        return NULL;
    }
    if (dim != wanted) {
        ts_fail(error, TS_ERROR_INVALID, _("--%s has %d coordinates, but the input is in %dD."),
                goal ? "to" : "from", dim, wanted);
        return NULL;
    }
    const TsWays *ways = ts_scene_ways(scene, task, error);
    g_autofree TsPlace *places = ways ? g_new(TsPlace, count) : NULL;
    for (int i = 0; places && i < count; i++) {
        const double *point = goal ? settings->to.at : settings->from.at[i];
        if (!ts_place_find(ways->medium, ts_scene_shape(scene), point, &places[i])) {
            refuse_outside(ways->medium, point, goal, ways->stops != NULL, error);
            return NULL;
        }
    }
    return g_steal_pointer(&places);
}

bool ts_scene_snap_inside(TsScene *scene, double point[3], TsTask *task, GError **error)
{
    const TsWays *ways = ts_scene_ways(scene, task, error);
    if (ways && !ts_place_find(ways->medium, ts_scene_shape(scene), point, &(TsPlace){0}))
        ts_grid_position(&ways->medium->grid, ts_place_nearest(ways->medium, point), point);
    return ways != NULL;
}

bool ts_make_exact_geodesic(const TsMaking *making, double *out, GError **error)
{
    g_autofree TsPlace *starts =
        ts_scene_places(making->scene, making->settings, false, making->task, error);
    return starts && ts_march(ts_scene_ways(making->scene, NULL, NULL)->medium, starts,
                              making->settings->from.count, out, making->task, error);
}

bool ts_make_geodesic(const TsMaking *making, double *out, GError **error)
{
    g_autofree TsPlace *starts =
        ts_scene_places(making->scene, making->settings, false, making->task, error);
    TsEquationQuery query = {starts,          making->settings->from.count,
                             making->tau,     TS_SOLVER_AUTO,
                             making->kernels, making->task};
    return starts && ts_equation_solve(ts_scene_ways(making->scene, NULL, NULL)->equation, &query,
                                       out, error);
}

/* `inside`, and the iterates. A factor checks its own size. */
double ts_geodesic_workspace(G_GNUC_UNUSED const TsShape *shape, G_GNUC_UNUSED const TsGrid *grid)
{
    return 5;
}

void ts_geodesic_note(const TsResult *result, GPtrArray *notices)
{
    if (!result->fields[TS_FIELD_GEODESIC])
        return;
    double least = ts_stencil_least_tau(ts_scene_ways(result->scene, NULL, NULL)->medium);
    if (result->tau >= least * (1 - 1e-6))
        return;
    char cells[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd(cells, sizeof cells, "%.7g", least / ts_scene_cell(result->scene));
    ts_notices_add(notices, (TsRemedy){"tau-cells", cells, _("Set that τ")},
                   _("“geodesic” needs τ to be at least the time of the slowest step, so it used "
                     "τ = %s cells. “exact-geodesic” is the limit for small τ."),
                   cells);
}
