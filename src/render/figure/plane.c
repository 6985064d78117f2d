#include "render/figure/plane.h"

#include "core/base/vector.h"

#define ROOM 0.08 /* as a share of the longest side */
#define PREVIEW_NODES 20000
#define LONGEST_OUTLINE 2000 /* in widths of the grid: any more is a scribble, and slow to draw */

/* The nodes to add at one end of an axis of an image, so that its shape has room there. */
static int missing_room(const TsScene *scene, int axis, double gap)
{
    const TsGrid *grid = ts_scene_grid(scene);
    double longest = 0;
    for (int other = 0; other < grid->dim; other++)
        longest = MAX(longest, grid->n[other] * grid->spacing[other]);
    double room = MIN(ROOM * longest / grid->spacing[axis], 0.25 * grid->n[axis]);
    gap /= grid->spacing[axis];
    return grid->n[axis] > 1 && gap < 0.4 * room ? (int)ceil(room - MAX(gap, 0)) : 0;
}

TsGrid ts_grid_with_room(const TsPlane *plane)
{
    const TsScene *scene = plane->scene;
    TsBounds bounds = plane->runs->bounds;
    TsGrid grid = *ts_scene_grid(scene);
    for (int axis = 0; axis < grid.dim; axis++) {
        double last = ts_grid_coordinate(&grid, axis, grid.n[axis] - 1);
        int before = missing_room(scene, axis, bounds.low[axis] - grid.origin[axis]);
        grid.n[axis] += before + missing_room(scene, axis, last - bounds.high[axis]);
        grid.origin[axis] -= before * grid.spacing[axis];
    }
    return grid;
}

bool ts_scene_needs_room(const TsScene *scene, const TsSettings *settings)
{
    return ts_scene_shape(scene)->has_lattice && !settings->grid.has_margin &&
           settings->grid.bounds_dim == 0;
}

static void thin_axis(const TsGrid *grid, int axis, int stride, TsGrid *thin)
{
    int step = MIN(stride, MAX(1, grid->n[axis] / 4));
    thin->n[axis] = (grid->n[axis] - 1) / step + 1;
    thin->spacing[axis] = grid->spacing[axis] * step;
    thin->origin[axis] = ts_grid_coordinate(grid, axis, (grid->n[axis] - 1) % step >> 1);
}

TsGrid ts_grid_thin(const TsGrid *grid, double most)
{
    TsGrid thin = *grid;
    for (int stride = 2; (double)ts_grid_count(&thin) > most; stride++)
        for (int axis = 0; axis < grid->dim; axis++)
            thin_axis(grid, axis, stride, &thin);
    return thin;
}

static TsScene *view_of(TsScene *scene, TsScene *similar, const TsGrid *grid)
{
    if (ts_grid_count(grid) == ts_grid_count(ts_scene_grid(similar)))
        return ts_scene_ref(similar);
    return ts_scene_new_view(scene, grid);
}

TsScene *ts_scene_on(TsScene *scene, const TsGrid *grid)
{
    return view_of(scene, scene, grid);
}

static TsLines *cut_mesh(const TsMesh *mesh, const int axes[2], int normal, double depth)
{
    TsLines *lines = ts_lines_new();
    for (size_t t = 0; t < mesh->n_triangles; t++) {
        const uint32_t *corners = &mesh->triangles[3 * t];
        for (int edge = 0; edge < 3; edge++) {
            const double *a = &mesh->vertices[3 * (size_t)corners[edge]];
            const double *b = &mesh->vertices[3 * (size_t)corners[(edge + 1) % 3]];
            if ((a[normal] > depth) == (b[normal] > depth))
                continue;
            double share = (depth - a[normal]) / (b[normal] - a[normal]);
            ts_lines_add(lines, a[axes[0]] + share * (b[axes[0]] - a[axes[0]]),
                         a[axes[1]] + share * (b[axes[1]] - a[axes[1]]));
        }
        ts_lines_end(lines, false);
    }
    return lines;
}

static GArray *box_runs(const TsLines *lines)
{
    GArray *boxes = g_array_new(FALSE, FALSE, sizeof(TsRunBox));
    const TsPoint *points = (const TsPoint *)lines->points->data;
    for (guint start = 0; start < lines->points->len; start += TS_RUN_LENGTH) {
        TsRunBox box = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
        for (guint i = start; i <= start + TS_RUN_LENGTH && i < lines->points->len; i++) {
            box.low[0] = MIN(box.low[0], points[i].x);
            box.low[1] = MIN(box.low[1], points[i].y);
            box.high[0] = MAX(box.high[0], points[i].x);
            box.high[1] = MAX(box.high[1], points[i].y);
        }
        g_array_append_val(boxes, box);
    }
    return boxes;
}

static bool is_scribble(const TsLines *lines, const TsFrame *frame)
{
    double length = 0;
    for (guint l = 0; l < lines->lines->len; l++) {
        const TsLine *line = ts_lines_get(lines, l);
        const TsPoint *points = ts_lines_points(lines, line);
        for (guint i = 1; i < line->count; i++)
            length += fabs(points[i].x - points[i - 1].x) + fabs(points[i].y - points[i - 1].y);
    }
    return length >
           LONGEST_OUTLINE * MAX(frame->high[0] - frame->low[0], frame->high[1] - frame->low[1]);
}

static void find_outline(TsPlane *plane, bool is_traced)
{
    const TsShape *shape = ts_scene_shape(plane->scene);
    const TsGrid *own = ts_scene_grid(plane->own);
    int normal = plane->choice.axis;
    if (is_traced && shape->dim == 3 && shape->mesh)
        plane->section = cut_mesh(shape->mesh, plane->axes, normal, own->origin[normal]);
    plane->outline = is_traced && shape->dim == 2 ? shape->lines : plane->section;
    if (shape->dim == 2 && plane->outline && is_scribble(plane->outline, &shape->frame))
        plane->outline = NULL;
    plane->outline_is_dots = !plane->outline;
    if (plane->outline)
        plane->run_boxes = box_runs(plane->outline);

    plane->sources = ts_source_runs_slice(plane->runs, plane->axes, normal, own->origin[normal],
                                          own->spacing[normal] / 2);
}

void ts_plane_measure(TsPlane *plane, const TsResult *result)
{
    const TsShape *shape = ts_scene_shape(plane->scene);
    plane->is_rough = !ts_result_is_on(result, plane->shown);
    const double *exact = result->fields[TS_FIELD_EXACT], *inside = result->fields[TS_FIELD_INSIDE];
    const double *winding = result->fields[TS_FIELD_WINDING];
    size_t count = ts_grid_count(&result->grid), n_inside = 0;
    double cell = ts_scene_cell(plane->scene), reach[2] = {cell, cell}, low = 0, high = 0;
    for (size_t i = 0; i < count; i++) {
        bool is_inside = inside && inside[i] != 0;
        n_inside += is_inside;
        reach[is_inside] = exact[i] > reach[is_inside] ? exact[i] : reach[is_inside];
        /* The convolution overshoots beside the outline. */
        if (winding && exact[i] > 1.5 * cell) {
            low = winding[i] < low ? winding[i] : low;
            high = winding[i] > high ? winding[i] : high;
        }
    }
    plane->farthest_outside = reach[false];
    plane->deepest_inside = reach[true];
    plane->farthest = MAX(reach[false], reach[true]);
    plane->inside_share = (double)n_inside / (double)count;
    double slack = shape->closed ? 0.5 : 0.1;
    plane->winding_low = (int)floor(MAX(low, -1e6) + slack);
    plane->winding_high = (int)ceil(MIN(high, 1e6) - slack);
    if (plane->winding_low == plane->winding_high)
        plane->winding_high = plane->winding_low + 1;
}

TsPlane *ts_plane_new(TsScene *scene, TsPlaneChoice choice, const TsPlane *other, TsTask *task,
                      GError **error)
{
    /* An outline that is past the limits is shown by its sources. */
    bool is_traced = ts_shape_trace(ts_scene_shape(scene), task, NULL);
    if (!ts_task_check(task, error))
        return NULL;
    TsSourceRuns *runs =
        other ? g_atomic_rc_box_acquire(other->runs) : ts_source_runs_new(scene, task, error);
    if (!runs)
        return NULL;
    TsPlane *plane = g_atomic_rc_box_new0(TsPlane);
    plane->runs = runs;
    plane->scene = ts_scene_ref(scene);
    plane->choice = choice;
    plane->axes[0] = choice.axis == 0 ? 1 : 0;
    plane->axes[1] = choice.axis == 2 ? 1 : 2;

    const TsGrid *grid = ts_scene_grid(scene);
    TsGrid own = grid->dim == 3 ? ts_grid_slice(grid, choice.axis, choice.index) : *grid;
    plane->frame = choice.with_room ? ts_grid_with_room(plane) : own;
    plane->frame.n[choice.axis] = 1;
    plane->frame.origin[choice.axis] = own.origin[choice.axis];
    TsGrid shown = choice.room_is_blank ? own : plane->frame;
    TsGrid coarse = ts_grid_thin(&shown, PREVIEW_NODES);
    plane->own = ts_scene_on(scene, &own);
    plane->shown = view_of(scene, plane->own, &shown);
    plane->coarse = view_of(scene, plane->shown, &coarse);

    find_outline(plane, is_traced);

    return plane;
}

void ts_plane_thin(TsPlane *plane, const double spacing[2])
{
    TsGrid grid = *ts_scene_grid(plane->shown), thin = grid;
    for (int i = 0; i < 2; i++) {
        int axis = plane->axes[i];
        thin_axis(&grid, axis, (int)CLAMP(spacing[i] / grid.spacing[axis], 1, grid.n[axis]), &thin);
    }
    g_autoptr(TsScene) whole = plane->shown;
    plane->shown = view_of(plane->scene, whole, &thin);
    plane->is_thinned = plane->shown != whole;
}

TsPlane *ts_plane_ref(TsPlane *plane)
{
    return g_atomic_rc_box_acquire(plane);
}

static void plane_clear(void *data)
{
    TsPlane *plane = data;
    ts_scene_unref(plane->scene);
    ts_scene_unref(plane->own);
    ts_scene_unref(plane->shown);
    ts_scene_unref(plane->coarse);
    g_clear_pointer(&plane->section, ts_lines_free);
    g_clear_pointer(&plane->run_boxes, g_array_unref);
    g_array_unref(plane->sources);
    ts_source_runs_unref(plane->runs);
}

void ts_plane_unref(TsPlane *plane)
{
    if (plane)
        g_atomic_rc_box_release_full(plane, plane_clear);
}

bool ts_result_serves(const TsResult *result, const TsSettings *settings, TsFieldSet fields)
{
    if (!result)
        return false;
    for (TsField field = 0; field < TS_N_FIELDS; field++)
        if (fields & TS_FIELD_BIT(field) && !result->fields[field])
            return false;
    const TsSettings *used = &result->settings;
    return used->tau == settings->tau && used->tau_in_cells == settings->tau_in_cells &&
           used->precision == settings->precision && used->engine == settings->engine &&
           used->negative_inside == settings->negative_inside && used->cpu == settings->cpu;
}

bool ts_result_is_on(const TsResult *result, const TsScene *nodes)
{
    const TsGrid *own = &result->grid, *grid = ts_scene_grid(nodes);
    for (int axis = 0; axis < 3; axis++)
        if (own->n[axis] != grid->n[axis] || own->origin[axis] != grid->origin[axis] ||
            own->spacing[axis] != grid->spacing[axis])
            return false;
    return true;
}

bool ts_grid_nearest(const TsGrid *grid, const double position[3], size_t *index)
{
    *index = 0;
    for (int axis = 2; axis >= 0; axis--) {
        if (grid->n[axis] == 1)
            continue;
        double at = (position[axis] - grid->origin[axis]) / grid->spacing[axis] + 0.5;
        if (!(at >= 0 && at < grid->n[axis]))
            return false;
        *index = *index * grid->n[axis] + (size_t)at;
    }
    return true;
}

double ts_result_nearest(const TsResult *result, TsField field, const double position[3])
{
    size_t node;
    return ts_grid_nearest(&result->grid, position, &node) ? result->fields[field][node] : NAN;
}

void ts_result_range(const TsResult *result, TsField field, double *low, double *high)
{
    const double *values = result->fields[field];
    double least = INFINITY, greatest = -INFINITY;
    for (size_t i = 0, count = ts_grid_count(&result->grid); i < count; i++) {
        least = values[i] < least ? values[i] : least;
        greatest = values[i] > greatest ? values[i] : greatest;
    }
    *low = least <= greatest ? least : 0;
    *high = least < greatest ? greatest : *low + ts_scene_cell(result->scene);
}
