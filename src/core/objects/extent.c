#include "core/objects/extent.h"

#include "core/base/limit.h"
#include "core/geometry/element.h"
#include "core/geometry/shape-grid.h"
#include "core/objects/boundary.h"

/* While they are summed, `size` counts nodes and `centroid` is in steps. */
static void add_mass(TsMeasure *row, const int node[3], double mass)
{
    row->size += mass;
    for (int axis = 0; axis < 3; axis++)
        row->centroid[axis] += mass * node[axis];
}

/* Counting nodes takes the outline to lie halfway to the next. This adds the rest, with each axis
 * weighed by the square of the normal's part along it. */
static void add_rim(const TsGrid *grid, const uint32_t *ids, const double *depth, size_t index,
                    const int node[3], TsMeasure *row)
{
    for (int side = 0; side < 2 * ts_axes(grid->dim); side++) {
        int axis = side / 2, next[3] = {node[0], node[1], node[2]};
        next[axis] += side & 1 ? 1 : -1;
        if (next[axis] < 0 || next[axis] == grid->n[axis])
            continue;
        size_t other = ts_grid_index(grid, next[0], next[1], next[2]);
        double fall = depth[index] - depth[other], normal = fall / grid->spacing[axis];
        if (!ids[other] && fall > 0)
            add_mass(row, node, (depth[index] / fall - 0.5) * normal * normal);
    }
}

/* `depth` is NULL for an image. */
static void sum_nodes(const TsObjectMap *map, const TsGrid *grid, const uint32_t *ids,
                      const double *depth, TsMeasure *rows)
{
    const TsFrame *frame = &map->shape->frame;
    /* Nodes at or past these are at the edge of the grid, or of the image. */
    double first[3] = {-1, -1, -1}, last[3] = {1, 1, 1};
    for (int axis = 0; axis < grid->dim; axis++) {
        double low = (frame->low[axis] - grid->origin[axis]) / grid->spacing[axis];
        double high = (frame->high[axis] - grid->origin[axis]) / grid->spacing[axis];
        first[axis] = depth ? 0 : fmax(ceil(low), 0);
        last[axis] = fmin(depth ? INFINITY : floor(high), grid->n[axis] - 1);
    }
    for (size_t i = 0, count = ts_grid_count(grid); i < count; i++) {
        if (!ids[i])
            continue;
        int node[3];
        ts_object_node(grid, i, node);
        TsMeasure *row = &rows[ids[i]];
        add_mass(row, node, 1);
        if (depth)
            add_rim(grid, ids, depth, i, node, row);
        for (int axis = 0; axis < 3; axis++)
            if (node[axis] <= first[axis] || node[axis] >= last[axis])
                row->at_border = 1;
    }
}

static void scale_sums(const TsGrid *grid, TsMeasure *row)
{
    for (int axis = 0; axis < 3; axis++)
        row->centroid[axis] = ts_grid_coordinate(grid, axis, row->centroid[axis] / row->size);
    row->size *= grid->spacing[0] * grid->spacing[1] * grid->spacing[2];
}

typedef struct {
    const TsObjectMap *map;
    double *boundaries;
    TsTask *task;
} Sharing;

static void share_piece(const TsElement *piece, void *data)
{
    const Sharing *job = data;
    double centre[3];
    ts_element_centre(piece, centre);
    if (ts_is_on_grid(&job->map->grid, centre))
        job->boundaries[ts_object_at(job->map, centre)] += ts_length(piece->normal);
}

static void share_element(const TsElement *element, void *data)
{
    const Sharing *job = data;
    ts_element_split(element, 2 * ts_grid_cell(&job->map->grid), share_piece, data, job->task);
}

/* The image's own pixels that the map's grid covers, and their objects. */
static uint32_t *map_pixels(const TsObjectMap *map, TsGrid *pixels, GError **error)
{
    const TsGrid *lattice = &map->shape->lattice, *grid = &map->grid;
    int first[3] = {0};
    *pixels = *lattice;
    for (int axis = 0; axis < ts_axes(grid->dim); axis++) {
        double step = lattice->spacing[axis], end = lattice->n[axis] - 1;
        double low = (ts_grid_coordinate(grid, axis, -0.5) - lattice->origin[axis]) / step;
        double high = low + grid->n[axis] * grid->spacing[axis] / step;
        first[axis] = (int)CLAMP(ceil(low), 0, end);
        pixels->n[axis] = (int)CLAMP(floor(high), first[axis], end) - first[axis] + 1;
        pixels->origin[axis] = ts_grid_coordinate(lattice, axis, first[axis]);
    }
    uint32_t *ids = ts_alloc(ts_grid_count(pixels), sizeof *ids, error);
    for (size_t i = 0; ids && i < ts_grid_count(pixels); i++) {
        int node[3];
        double position[3];
        ts_object_node(pixels, i, node);
        ts_grid_position(pixels, i, position);
        size_t pixel =
            ts_grid_index(lattice, first[0] + node[0], first[1] + node[1], first[2] + node[2]);
        ids[i] = map->shape->levels[pixel] > 0 ? ts_object_at(map, position) : 0;
    }
    return ids;
}

bool ts_extents_measure(const TsObjectMap *map, const double *depth, TsMeasure *rows, TsTask *task,
                        GError **error)
{
    const TsShape *shape = map->shape;
    TsGrid grid = map->grid;
    double offset[3];
    g_autofree uint32_t *pixel_ids = NULL;
    g_autofree double *boundaries = g_new0(double, map->count + 1);
    if (shape->levels && !ts_pixels_on_grid(shape, &grid, offset) &&
        !(pixel_ids = map_pixels(map, &grid, error)))
        return false;
    const uint32_t *ids = pixel_ids ? pixel_ids : map->ids;
    if (!shape->levels)
        ts_elements_visit(shape, (double[3]){0}, share_element, &(Sharing){map, boundaries, task},
                          task);
    else if (!ts_boundary_of_pixels(shape, &grid, ids, boundaries, task, error))
        return false;
    sum_nodes(map, &grid, ids, shape->levels ? NULL : depth, rows);
    for (uint32_t id = 1; id <= map->count; id++) {
        scale_sums(&grid, &rows[id]);
        rows[id].boundary = boundaries[id];
    }
    return ts_task_check(task, error);
}
