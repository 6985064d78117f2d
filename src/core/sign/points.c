#include "core/sign/points.h"

#include "core/sign/seams.h"

/* Of the shape's size: a point this near the outline is on it, and so inside. */
#define ON_OUTLINE 1e-10

bool ts_image_clamp(const TsShape *shape, double place[3])
{
    const TsGrid *lattice = &shape->lattice;
    bool beyond = false;
    for (int axis = 0; axis < MIN(shape->dim, 3); axis++) {
        double at = place[axis], last = ts_grid_coordinate(lattice, axis, lattice->n[axis] - 1);
        place[axis] = CLAMP(at, lattice->origin[axis], last);
        beyond |= place[axis] != at;
    }
    return beyond;
}

/* Also counts the pixels round the place that are inside. */
static double interpolate(const TsShape *shape, const double place[3], int *n_inside)
{
    const TsGrid *lattice = &shape->lattice;
    int below[3] = {0};
    double part[3] = {0}, sum = 0;
    for (int axis = 0; axis < MIN(shape->dim, 3); axis++) {
        double at = (place[axis] - lattice->origin[axis]) / lattice->spacing[axis];
        if (fabs(at - rint(at)) < TS_NODE_SLACK)
            at = rint(at);
        below[axis] = (int)at;
        part[axis] = at - floor(at);
    }
    *n_inside = 0;
    for (int corner = 0; corner < 1 << shape->dim; corner++) {
        int pixel[3] = {0};
        double weight = 1;
        for (int axis = 0; axis < MIN(shape->dim, 3); axis++) {
            bool up = corner >> axis & 1;
            pixel[axis] = MIN(below[axis] + (up && part[axis] > 0), lattice->n[axis] - 1);
            weight *= up ? part[axis] : 1 - part[axis];
        }
        float level = shape->levels[ts_grid_index(lattice, pixel[0], pixel[1], pixel[2])];
        sum += weight * level;
        *n_inside += level > 0;
    }
    return sum;
}

double ts_image_level(const TsShape *shape, const double place[3])
{
    int n_inside;
    return interpolate(shape, place, &n_inside);
}

/* Whether the pixels round a point settle its side, so that the outline need not be asked. */
static bool pixels_tell(const TsSides *sides, const double point[3], bool *inside)
{
    const TsShape *shape = sides->shape;
    double place[3] = {point[0], point[1], point[2]};
    bool beyond = ts_image_clamp(shape, place), framed = true;
    int n_inside;
    double level = interpolate(shape, place, &n_inside);
    *inside = level > 0;
    if (beyond && sides->open_border)
        return true;
    for (int axis = 0; axis < ts_axes(shape->dim); axis++)
        framed &= point[axis] >= shape->frame.low[axis] && point[axis] <= shape->frame.high[axis];
    *inside = framed && n_inside > 0 && level >= 0;
    return !framed || n_inside == 0 || shape->dim == 1 || (!beyond && n_inside == 1 << shape->dim);
}

bool ts_sides_prepare(TsSides *sides, const TsShape *shape, TsTask *task, GError **error)
{
    const TsShape *given = ts_shape_given(shape);
    *sides = (TsSides){
        given, shape->even_odd, shape->open_border, shape->given && !shape->levels, NULL, NULL};
    if (!ts_shape_has_inside(given))
        return ts_fail(error, TS_ERROR_INVALID, _("Loose points have no inside."));
    if (given->normals)
        return (sides->cloud = ts_shape_tree(given, task, error)) != NULL;
    return given->dim == 1 || (sides->solid = ts_shape_solid(given, task, error)) != NULL;
}

static bool solid_holds(const TsSolid *solid, const double at[3], bool even_odd)
{
    double reach = ON_OUTLINE / solid->boxes->scale;
    if (ts_depth_is_inside(ts_solid_depth(solid, at), even_odd))
        return true;
    if (!ts_solid_is_near(solid, at, reach))
        return false;
    /* A face of a closed shape may have the outside on both sides. */
    for (int side = 0; !solid->caps && side < 1 << solid->dim; side++) {
        double beside[3];
        for (int axis = 0; axis < 3; axis++)
            beside[axis] = at[axis] + (side >> axis & 1 ? 1 : -1) * (2 + 0.73 * axis) * reach;
        if (ts_depth_is_inside(ts_solid_depth(solid, beside), even_odd))
            return true;
    }
    return solid->caps != NULL;
}

static bool cloud_holds(const TsSides *sides, const double point[3])
{
    const TsFrame *frame = &sides->shape->frame;
    return ts_tree_inside(sides->cloud, point) ||
           ts_tree_is_near(sides->cloud, point,
                           ON_OUTLINE * sqrt(ts_distance2(frame->low, frame->high)));
}

bool ts_sides_inside(const TsSides *sides, const double point[3])
{
    bool inside;
    if (sides->shape->levels && pixels_tell(sides, point, &inside))
        return inside;
    if (sides->cloud)
        return cloud_holds(sides, point);
    double at[3];
    ts_subtract(point, sides->solid->origin, at);
    inside = solid_holds(sides->solid, at, sides->even_odd);
    return sides->trimmed ? ts_seams_side(sides->solid, sides->even_odd, at, inside) : inside;
}

double ts_sides_winding(const TsSides *sides, const double point[3])
{
    if (sides->cloud)
        return ts_tree_winding(sides->cloud, point);
    if (sides->shape->levels) {
        TsSides framed = *sides;
        framed.open_border = false;
        return ts_sides_inside(&framed, point);
    }
    double at[3];
    ts_subtract(point, sides->solid->origin, at);
    return ts_solid_winding(sides->solid, at);
}

typedef struct {
    TsSides sides;
    const double *xyz;
    double *out;
} Points;

static void find_inside(size_t start, size_t end, void *data)
{
    const Points *points = data;
    for (size_t i = start; i < end; i++)
        points->out[i] = ts_sides_inside(&points->sides, points->xyz + 3 * i);
}

static void find_winding(size_t start, size_t end, void *data)
{
    const Points *points = data;
    for (size_t i = start; i < end; i++)
        points->out[i] = ts_sides_winding(&points->sides, points->xyz + 3 * i);
}

static bool run(const TsShape *shape, Points *points, size_t count, TsRangeBody body, TsTask *task,
                GError **error)
{
    if (!ts_sides_prepare(&points->sides, shape, task, error))
        return false;
    ts_parallel_ranges(task, count, 512, body, points);
    return ts_task_check(task, error);
}

bool ts_inside_points(const TsShape *shape, const double *xyz, size_t count, double *out,
                      TsTask *task, GError **error)
{
    return run(shape, &(Points){.xyz = xyz, .out = out}, count, find_inside, task, error);
}

bool ts_winding_points(const TsShape *shape, const double *xyz, size_t count, double *out,
                       TsTask *task, GError **error)
{
    return run(shape, &(Points){.xyz = xyz, .out = out}, count, find_winding, task, error);
}
