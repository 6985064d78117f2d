#include "core/geodesic/walls.h"

#include <math.h>

#include "core/geometry/element.h"
#include "core/sign/points.h"

/* The outline meets the link from `node` upward along `axis`, after this `part` of it. */
typedef struct {
    size_t node;
    int axis;
    double part;
} Crossing;

typedef struct {
    TsMedium *medium;
    GArray *crossings;
    GArray *cuts; /* Crossing, of open curves */
} Survey;

bool ts_walls_are_on_nodes(const TsShape *shape, const TsGrid *grid)
{
    for (int axis = 0; shape->levels && axis < 3; axis++) {
        double step = shape->lattice.spacing[axis];
        double shift = (grid->origin[axis] - shape->lattice.origin[axis]) / step;
        if (fabs(grid->spacing[axis] / step - 1) * grid->n[axis] > TS_NODE_SLACK ||
            fabs(shift - rint(shift)) > TS_NODE_SLACK)
            return false;
    }
    return shape->levels != NULL;
}

/* `at` is whole but along `axis`. Within `slack` of a node, it counts for the links either side. */
static void record(const TsMedium *medium, GArray *list, const double at[3], int axis, double slack)
{
    if (!(at[axis] > -1 && at[axis] < medium->grid.n[axis]))
        return;
    int node[3] = {(int)at[0], (int)at[1], (int)at[2]};
    int last = MIN((int)floor(at[axis] + slack), medium->grid.n[axis] - 2);
    for (node[axis] = MAX((int)floor(at[axis] - slack), 0); node[axis] <= last; node[axis]++) {
        Crossing crossing = {ts_grid_index(&medium->grid, node[0], node[1], node[2]), axis,
                             at[axis] - node[axis]};
        if (medium->links[crossing.node] & TS_LINK(axis, 1))
            g_array_append_val(list, crossing);
    }
}

/* The whole numbers from `low` to `high` that are nodes along an axis. */
static void span(const TsGrid *grid, int axis, double low, double high, int range[2])
{
    range[0] = (int)CLAMP(ceil(low), 0, grid->n[axis]);
    range[1] = (int)CLAMP(floor(high), -1, grid->n[axis] - 1);
}

static void cross_segment(const TsMedium *medium, GArray *list, const double from[3],
                          const double to[3], double slack)
{
    for (int axis = 0; axis < 2; axis++) {
        int across = 1 - axis, lines[2];
        double run = to[across] - from[across], at[3] = {0};
        span(&medium->grid, across, fmin(from[across], to[across]) - slack,
             fmax(from[across], to[across]) + slack, lines);
        for (int line = lines[0]; run != 0 && line <= lines[1]; line++) {
            double part = CLAMP((line - from[across]) / run, 0, 1);
            at[across] = line;
            at[axis] = from[axis] + part * (to[axis] - from[axis]);
            record(medium, list, at, axis, slack);
        }
    }
}

static void cross_triangle(const Survey *survey, double corners[3][3], int axis)
{
    const TsGrid *grid = &survey->medium->grid;
    const double *a = corners[0], *b = corners[1], *c = corners[2];
    int u = (axis + 1) % 3, v = (axis + 2) % 3, us[2], vs[2];
    double area = (b[u] - a[u]) * (c[v] - a[v]) - (b[v] - a[v]) * (c[u] - a[u]), at[3];
    span(grid, u, fmin(fmin(a[u], b[u]), c[u]) - TS_NODE_SLACK,
         fmax(fmax(a[u], b[u]), c[u]) + TS_NODE_SLACK, us);
    span(grid, v, fmin(fmin(a[v], b[v]), c[v]) - TS_NODE_SLACK,
         fmax(fmax(a[v], b[v]), c[v]) + TS_NODE_SLACK, vs);
    for (int j = vs[0]; area != 0 && j <= vs[1]; j++) {
        for (int i = us[0]; i <= us[1]; i++) {
            double to_b = ((i - a[u]) * (c[v] - a[v]) - (j - a[v]) * (c[u] - a[u])) / area;
            double to_c = ((b[u] - a[u]) * (j - a[v]) - (b[v] - a[v]) * (i - a[u])) / area;
            if (fmin(fmin(to_b, to_c), 1 - to_b - to_c) < -TS_NODE_SLACK)
                continue;
            at[u] = i;
            at[v] = j;
            at[axis] = a[axis] + to_b * (b[axis] - a[axis]) + to_c * (c[axis] - a[axis]);
            record(survey->medium, survey->crossings, at, axis, TS_NODE_SLACK);
        }
    }
}

static void cross_element(const TsElement *element, void *data)
{
    const Survey *survey = data;
    double corners[3][3] = {{0}};
    for (int c = 0; c < element->size; c++)
        for (int axis = 0; axis < 3; axis++)
            corners[c][axis] = element->corners[c][axis] / survey->medium->grid.spacing[axis];
    if (element->size == 2 && survey->medium->grid.dim == 2)
        cross_segment(survey->medium, survey->crossings, corners[0], corners[1], TS_NODE_SLACK);
    for (int axis = 0; element->size == 3 && axis < 3; axis++)
        cross_triangle(survey, corners, axis);
}

/* Each is moved a little off the grid's lines, so that a node on it falls to one side. */
static void cross_open_curves(const Survey *survey, const TsLines *lines)
{
    const TsGrid *grid = &survey->medium->grid;
    for (guint i = 0; i < lines->lines->len; i++) {
        const TsLine *line = ts_lines_get(lines, i);
        const TsPoint *points = ts_lines_points(lines, line);
        /* Of a slit, the way there. */
        guint count = ts_lines_is_slit(lines, line) ? line->count / 2 + 1
                      : line->closed                ? 0
                                                    : line->count;
        double ends[2][3] = {{0}};
        for (guint k = 0; k < count; k++) {
            ends[k % 2][0] = (points[k].x - grid->origin[0]) / grid->spacing[0] + TS_NODE_SLACK;
            ends[k % 2][1] =
                (points[k].y - grid->origin[1]) / grid->spacing[1] + TS_NODE_SLACK / G_PI;
            if (k > 0)
                cross_segment(survey->medium, survey->cuts, ends[0], ends[1], 0);
        }
        /* So that a wall that ends on a line of nodes, as on the outline, is not a hair short. */
        for (int end = 0; count > 1 && end < 2; end++) {
            const TsPoint *tip = &points[end * (count - 1)], *next = tip + 1 - 2 * end;
            double run[2] = {(tip->x - next->x) / grid->spacing[0],
                             (tip->y - next->y) / grid->spacing[1]};
            ends[0][0] = (tip->x - grid->origin[0]) / grid->spacing[0] + TS_NODE_SLACK;
            ends[0][1] = (tip->y - grid->origin[1]) / grid->spacing[1] + TS_NODE_SLACK / G_PI;
            for (int axis = 0; axis < 2; axis++)
                ends[1][axis] = ends[0][axis] + 100 * TS_NODE_SLACK * run[axis] /
                                                    fmax(hypot(run[0], run[1]), TS_NODE_SLACK);
            cross_segment(survey->medium, survey->cuts, ends[0], ends[1], 0);
        }
    }
}

static int compare_crossings(const void *first, const void *second)
{
    const Crossing *a = first, *b = second;
    return a->node != b->node   ? (a->node > b->node) - (a->node < b->node)
           : a->axis != b->axis ? a->axis - b->axis
                                : (a->part > b->part) - (a->part < b->part);
}

static void cut(TsMedium *medium, const Crossing *link)
{
    medium->links[link->node] &= ~TS_LINK(link->axis, 1);
    medium->links[link->node + medium->strides[link->axis]] &= ~TS_LINK(link->axis, 0);
}

bool ts_walls_cut(TsMedium *medium, const TsShape *shape, TsTask *task, GError **error)
{
    const TsGrid *grid = &medium->grid;
    if (ts_walls_are_on_nodes(shape, grid))
        return true;
    if (!ts_shape_trace(shape, task, error))
        return false;
    g_autoptr(GArray) crossings = g_array_new(FALSE, FALSE, sizeof(Crossing));
    g_autoptr(GArray) cuts = g_array_new(FALSE, FALSE, sizeof(Crossing));
    Survey survey = {medium, crossings, cuts};
    ts_elements_visit(shape, grid->origin, cross_element, &survey, task);
    if (!shape->levels && ts_shape_given(shape)->lines)
        cross_open_curves(&survey, ts_shape_given(shape)->lines);
    for (guint i = 0; i < cuts->len; i++)
        cut(medium, &g_array_index(cuts, Crossing, i));

    /* Both ends of these links are inside, so only a stretch between two crossings can be out. */
    TsSides sides;
    if (crossings->len && !ts_sides_prepare(&sides, shape, task, error))
        return false;
    g_array_sort(crossings, compare_crossings);
    for (guint i = 1; i < crossings->len && !ts_task_cancelled(task); i++) {
        const Crossing *second = &g_array_index(crossings, Crossing, i), *first = second - 1;
        if (first->node != second->node || first->axis != second->axis ||
            second->part - first->part < 2 * TS_NODE_SLACK)
            continue;
        double middle[3];
        ts_grid_position(grid, first->node, middle);
        middle[first->axis] += grid->spacing[first->axis] * (first->part + second->part) / 2;
        if (!ts_sides_inside(&sides, middle))
            cut(medium, first);
    }
    return ts_task_check(task, error);
}
