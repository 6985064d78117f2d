/* The sides of the pixels overstate a disc's perimeter by 27%, and the traced outline by 5%. But a
 * side that faces along an axis stands for its own size times the normal's part along that axis.
 * The normal comes from the slopes of the contours in the slices through the side, and a slope from
 * the longest digital straight segments that hold it (Lachaud, Vialard and de Vieilleville's
 * λ-MST). Those keep corners sharp and do not depend on the spacing. */
#include "core/objects/boundary.h"

#include <math.h>

#include "core/base/limit.h"
#include "core/objects/cracks.h"

/* In cracks on each side: how far tangents are averaged, and how far a corner prevents that. */
#define SMOOTHING 2
#define CORNER_REACH 4
#define CORNER_COSINE 0.5

typedef struct {
    const TsGrid *grid;
    const uint32_t *ids;
    size_t strides[3];
    uint32_t *ranks;     /* of the pixels that have a side on a boundary */
    float (*slopes2)[6]; /* for each of those and each side, the sum of its squared slopes */
    int axes[3];         /* the slices lie along the first two */
    TsTask *task;
} Survey;

typedef struct {
    const Survey *survey;
    size_t first;
    GArray *tangents;
} Slice;

static ptrdiff_t wrap(ptrdiff_t at, ptrdiff_t count)
{
    while (at < 0)
        at += count;
    while (at >= count)
        at -= count;
    return at;
}

static int heading_at(const TsCrack *chain, ptrdiff_t count, ptrdiff_t at)
{
    return (chain[wrap(at, count)].side + 1) & 3;
}

/* How many cracks from `from` on, going `way`, make a digital straight segment. This is
 * Debled-Rennesson and Reveillès's recognition, with x counting the cracks and y those that turn
 * off the first. */
static ptrdiff_t straight_length(const TsCrack *chain, ptrdiff_t count, ptrdiff_t from, int way)
{
    int first = heading_at(chain, count, from), second = -1;
    int64_t rise = 0, run = 1, least = 0, y = 0;
    int64_t upper[2][2] = {{0, 0}, {1, 0}}, lower[2][2] = {{0, 0}, {1, 0}}; /* first and last */
    for (int64_t x = 2;; x++) {
        int heading = heading_at(chain, count, from + way * (x - 1));
        second = second < 0 && heading != first ? heading : second;
        y += heading == second;
        int64_t rest = rise * x - run * y - least;
        if ((heading != first && heading != second) || rest < -1 || rest > run)
            return x - 1;
        bool above = rest <= 0, below = rest >= run - 1;
        for (int side = 0; side < 2; side++) {
            int64_t(*own)[2] = side ? lower : upper, (*other)[2] = side ? upper : lower;
            if (!(side ? below : above))
                continue;
            own[1][0] = x;
            own[1][1] = y;
            if (rest >= 0 && rest < run)
                continue;
            other[0][0] = other[1][0];
            other[0][1] = other[1][1];
            run = x - own[0][0];
            rise = y - own[0][1];
            least = rise * x - run * y - (side ? run - 1 : 0);
        }
    }
}

/* Adds a segment's direction, between the middles of its end cracks, to its cracks: most to those
 * in its middle. */
static void add_segment(const TsCrack *chain, ptrdiff_t count, ptrdiff_t start, ptrdiff_t length,
                        double (*tangents)[2])
{
    double chord[2] = {0};
    for (ptrdiff_t i = 0; i < length; i++) {
        int heading = heading_at(chain, count, start + i);
        double share = i == 0 || i == length - 1 ? 0.5 : 1;
        chord[0] += share * ts_side_x[heading];
        chord[1] += share * ts_side_y[heading];
    }
    for (ptrdiff_t i = 0, at = wrap(start, count); i < length; i++) {
        double weight = MIN(i + 0.5, length - i - 0.5) / length / length;
        tangents[at][0] += weight * chord[0];
        tangents[at][1] += weight * chord[1];
        at = at + 1 < count ? at + 1 : 0;
    }
}

/* On a curve the segments are short and follow the jags, which would add 1.7% to a ball of radius
 * 10. So the unit tangents are averaged, except around a corner. */
static void smooth_tangent(double (*tangents)[2], ptrdiff_t count, ptrdiff_t at, double sum[2])
{
    const double *before = tangents[wrap(at - CORNER_REACH, count)];
    const double *after = tangents[wrap(at + CORNER_REACH, count)];
    bool gentle =
        count > 4 * CORNER_REACH && before[0] * after[0] + before[1] * after[1] > CORNER_COSINE;
    sum[0] = sum[1] = 0;
    for (ptrdiff_t reach = gentle ? SMOOTHING : 0, step = -reach; step <= reach; step++)
        for (int axis = 0; axis < 2; axis++)
            sum[axis] += tangents[wrap(at + step, count)][axis];
}

static void add_slopes(const TsCrack *chain, size_t size, void *data)
{
    Slice *slice = data;
    const Survey *survey = slice->survey;
    const int *axes = survey->axes;
    ptrdiff_t count = (ptrdiff_t)size;
    g_array_set_size(slice->tangents, 0);
    double(*tangents)[2] = (void *)g_array_set_size(slice->tangents, size)->data;
    ptrdiff_t end = straight_length(chain, count, 0, 1), stop = 0;
    for (bool first = true;; first = false) {
        ptrdiff_t start = end + 1 - straight_length(chain, count, end, -1);
        stop = first ? start + count : stop;
        if (start >= stop)
            break;
        end = start + straight_length(chain, count, start, 1);
        add_segment(chain, count, start, end - start, tangents);
    }
    const double *spacing = survey->grid->spacing;
    for (size_t i = 0; i < size; i++) {
        double length = sqrt(tangents[i][0] * tangents[i][0] + tangents[i][1] * tangents[i][1]);
        tangents[i][0] /= length;
        tangents[i][1] /= length;
    }
    for (size_t i = 0; i < size; i++) {
        double tangent[2];
        smooth_tangent(tangents, count, (ptrdiff_t)i, tangent);
        int facing = chain[i].side & 1;
        double slope =
            tangent[facing] * spacing[axes[facing]] / (tangent[!facing] * spacing[axes[!facing]]);
        size_t pixel = slice->first + chain[i].x * survey->strides[axes[0]] +
                       chain[i].y * survey->strides[axes[1]];
        survey->slopes2[survey->ranks[pixel]][2 * axes[facing] + (chain[i].side < 2)] +=
            slope * slope;
    }
}

static void survey_slices(size_t start, size_t end, void *data)
{
    const Survey *survey = data;
    const int *axes = survey->axes, *n = survey->grid->n;
    g_autoptr(GArray) tangents = g_array_new(FALSE, TRUE, 2 * sizeof(double));
    for (size_t index = start; index < end; index++) {
        Slice slice = {survey, index * survey->strides[axes[2]], tangents};
        TsLabelPlane plane = {survey->ids + slice.first,
                              n[axes[0]],
                              n[axes[1]],
                              {survey->strides[axes[0]], survey->strides[axes[1]]}};
        ts_cracks_trace(&plane, add_slopes, &slice, survey->task);
    }
}

/* Bit 2 × axis is the pixel's lower side and the next its upper, if the object ends there. Those on
 * the grid's edge are also in `edges`. */
static inline int open_sides(const Survey *survey, size_t pixel, const int node[3], int *edges)
{
    const uint32_t *id = survey->ids + pixel;
    int sides = *edges = 0;
    for (int axis = 0; *id && axis < ts_axes(survey->grid->dim); axis++) {
        bool first = node[axis] == 0, last = node[axis] == survey->grid->n[axis] - 1;
        size_t stride = survey->strides[axis];
        *edges |= (first | last << 1) << 2 * axis;
        sides |= ((first || *(id - stride) != *id) | (last || id[stride] != *id) << 1) << 2 * axis;
    }
    return sides;
}

static void next_node(const TsGrid *grid, int node[3])
{
    for (int axis = 0; axis < 3 && ++node[axis] == grid->n[axis]; axis++)
        node[axis] = 0;
}

/* The sides of the grid that are no outline. */
static int cut_edges(const TsShape *image, const TsGrid *grid)
{
    int edges = 0;
    for (int axis = 0; axis < ts_axes(grid->dim); axis++) {
        bool low = ts_grid_coordinate(grid, axis, -1) > image->frame.low[axis];
        bool high = ts_grid_coordinate(grid, axis, grid->n[axis]) < image->frame.high[axis];
        edges |= (image->open_border ? 3 : low | high << 1) << 2 * axis;
    }
    return edges;
}

bool ts_boundary_of_pixels(const TsShape *image, const TsGrid *grid, const uint32_t *ids,
                           double *boundaries, TsTask *task, GError **error)
{
    size_t count = ts_grid_count(grid), ranked = 0;
    g_autofree uint32_t *ranks = ts_alloc(count, sizeof *ranks, error);
    if (!ranks)
        return false;
    Survey survey = {
        grid, ids, {1, grid->n[0], (size_t)grid->n[0] * grid->n[1]}, ranks, .task = task};
    int node[3] = {0}, edges = 0, cut = cut_edges(image, grid);
    for (size_t i = 0; i < count; i++, next_node(grid, node))
        ranks[i] = open_sides(&survey, i, node, &edges) ? ranked++ : UINT32_MAX;
    g_autofree float *slopes2 = ts_alloc0(ranked, sizeof *survey.slopes2, error);
    if (!slopes2)
        return false;
    survey.slopes2 = (float(*)[6])slopes2;
    for (int across = grid->dim == 3 ? 0 : 2; across < 3; across++) {
        survey.axes[0] = across == 0;
        survey.axes[1] = across == 2 ? 1 : 2;
        survey.axes[2] = across;
        ts_parallel_ranges(task, grid->n[across], 8, survey_slices, &survey);
    }
    double volume = grid->spacing[0] * grid->spacing[1] * grid->spacing[2];
    for (size_t i = 0; i < count; i++, next_node(grid, node)) {
        int sides = ranks[i] == UINT32_MAX ? 0 : open_sides(&survey, i, node, &edges);
        for (sides &= ~(edges & cut); sides; sides &= sides - 1) {
            int side = __builtin_ctz(sides);
            boundaries[ids[i]] +=
                volume / grid->spacing[side / 2] / sqrt(1.0 + survey.slopes2[ranks[i]][side]);
        }
    }
    return ts_task_check(task, error);
}
