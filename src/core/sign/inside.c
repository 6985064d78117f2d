#include "core/sign/inside.h"

#include <string.h>

#include "core/geometry/shape-grid.h"
#include "core/sign/crossings.h"
#include "core/sign/points.h"
#include "core/sign/seams.h"

/* Nodes along the side of the blocks that an open shape's grid is dealt out in. */
#define BLOCK 16
/* A block of no more nodes than this is settled node by node. */
#define FEW_NODES 16
/* A winding number this near a whole one at a block's corners stays nearest to it throughout. */
#define SETTLED 0.3

typedef struct {
    const TsShape *shape;
    const TsGrid *grid;
    double offset[3]; /* of the first pixel, in nodes */
    double *out;
} Pixels;

static void copy_rows(size_t start, size_t end, void *data)
{
    const Pixels *pixels = data;
    const TsGrid *grid = pixels->grid, *lattice = &pixels->shape->lattice;
    const double *offset = pixels->offset;
    int low = (int)CLAMP(offset[0], 0, grid->n[0]);
    int high = (int)CLAMP(offset[0] + lattice->n[0], 0, grid->n[0]);
    for (size_t row = start; row < end; row++) {
        double *out = pixels->out + row * grid->n[0];
        double j = (int)(row % grid->n[1]) - offset[1], k = (int)(row / grid->n[1]) - offset[2];
        if (low == high || j < 0 || j >= lattice->n[1] || k < 0 || k >= lattice->n[2]) {
            memset(out, 0, grid->n[0] * sizeof *out);
            continue;
        }
        const float *levels = pixels->shape->levels + ts_grid_index(lattice, low - offset[0], j, k);
        memset(out, 0, low * sizeof *out);
        for (int i = 0; i < high - low; i++)
            out[low + i] = levels[i] > 0 ? 1.0F : 0.0F;
        memset(out + high, 0, (grid->n[0] - high) * sizeof *out);
    }
}

/* Beyond an open border, each node takes the side of the nearest place in the image. */
static void continue_rows(size_t start, size_t end, void *data)
{
    const Pixels *pixels = data;
    const TsGrid *grid = pixels->grid;
    for (size_t row = start; row < end; row++) {
        double first[3];
        ts_grid_position(grid, row * grid->n[0], first);
        for (int i = 0; i < grid->n[0]; i++) {
            double place[3] = {ts_grid_coordinate(grid, 0, i), first[1], first[2]};
            if (ts_image_clamp(pixels->shape, place))
                pixels->out[row * grid->n[0] + i] = ts_image_level(pixels->shape, place) > 0;
        }
    }
}

static bool each_row(Pixels *pixels, TsRangeBody body, TsTask *task, GError **error)
{
    const int *n = pixels->grid->n;
    ts_parallel_ranges(task, (size_t)n[1] * n[2], 1 + 131072 / n[0], body, pixels);
    return ts_task_check(task, error);
}

/* An open shape's winding number is its count of crossings less that of its caps. The second is
 * harmonic away from the caps, so there a few samples settle a whole block. A cloud is all caps. */
typedef struct {
    TsSides sides;
    const TsGrid *grid;
    const TsTree *caps;
    double origin[3]; /* of the caps' coordinates */
    int blocks[3];
    double *out; /* first the count of crossings */
} Settling;

typedef struct {
    int low[3], high[3]; /* its first and last nodes */
} Block;

static bool is_settled(const Settling *settling, const Block *block, int *whole)
{
    double ends[2][3], centre[3];
    for (int axis = 0; axis < 3; axis++) {
        for (int end = 0; end < 2; end++)
            ends[end][axis] =
                ts_grid_coordinate(settling->grid, axis, (end ? block->high : block->low)[axis]) -
                settling->origin[axis];
        centre[axis] = (ends[0][axis] + ends[1][axis]) / 2;
    }
    if (ts_tree_is_near(settling->caps, centre, 1.5 * sqrt(ts_distance2(centre, ends[0]))))
        return false;
    for (int corner = 0; corner < 1 << settling->grid->dim; corner++) {
        double at[3] = {ends[corner & 1][0], ends[corner >> 1 & 1][1], ends[corner >> 2][2]};
        double winding = ts_tree_winding_to_round(settling->caps, at);
        if (corner == 0)
            *whole = (int)lround(winding);
        if (fabs(winding - *whole) > SETTLED)
            return false;
    }
    return true;
}

static void settle(const Settling *settling, const Block *block)
{
    const TsGrid *grid = settling->grid;
    int count = 1, longest = 0, whole = 0;
    double sides[3];
    for (int axis = 0; axis < 3; axis++) {
        count *= block->high[axis] - block->low[axis] + 1;
        sides[axis] = (block->high[axis] - block->low[axis]) * grid->spacing[axis];
        longest = sides[axis] > sides[longest] ? axis : longest;
    }
    bool settled = count > FEW_NODES && is_settled(settling, block, &whole);
    if (count > FEW_NODES && !settled) {
        Block lower = *block, upper = *block;
        lower.high[longest] = (block->low[longest] + block->high[longest]) / 2;
        upper.low[longest] = lower.high[longest] + 1;
        settle(settling, &lower);
        settle(settling, &upper);
        return;
    }
    for (int k = block->low[2]; k <= block->high[2]; k++) {
        for (int j = block->low[1]; j <= block->high[1]; j++) {
            double *row = settling->out + ts_grid_index(grid, 0, j, k);
            double point[3] = {0, ts_grid_coordinate(grid, 1, j), ts_grid_coordinate(grid, 2, k)};
            for (int i = block->low[0]; i <= block->high[0]; i++) {
                point[0] = ts_grid_coordinate(grid, 0, i);
                row[i] = settled ? ts_depth_is_inside((int)row[i] - whole, settling->sides.even_odd)
                                 : ts_sides_inside(&settling->sides, point);
            }
        }
    }
}

static void settle_block(size_t index, G_GNUC_UNUSED int worker, void *data)
{
    const Settling *settling = data;
    Block block;
    for (int axis = 0; axis < 3; axis++) {
        block.low[axis] = (int)(index % settling->blocks[axis]) * BLOCK;
        block.high[axis] = MIN(block.low[axis] + BLOCK, settling->grid->n[axis]) - 1;
        index /= settling->blocks[axis];
    }
    settle(settling, &block);
}

static bool settle_open_shape(const TsShape *shape, const TsGrid *grid, double *out, TsTask *task,
                              GError **error)
{
    Settling settling = {.grid = grid, .out = out};
    if (!ts_sides_prepare(&settling.sides, shape, task, error))
        return false;
    const TsSolid *solid = settling.sides.solid;
    if (solid && !solid->caps)
        return ts_crossings_compute(settling.sides.shape, grid,
                                    shape->even_odd ? TS_CROSSINGS_ODD : TS_CROSSINGS_NONZERO, out,
                                    task, error);
    if (solid) {
        settling.caps = solid->caps->tree;
        memcpy(settling.origin, solid->origin, sizeof settling.origin);
        if (!ts_crossings_compute(settling.sides.shape, grid, TS_CROSSINGS_COUNT, out, task, error))
            return false;
    } else {
        settling.caps = settling.sides.cloud;
        memset(out, 0, ts_grid_count(grid) * sizeof *out);
    }
    size_t count = 1;
    for (int axis = 0; axis < 3; axis++)
        count *= settling.blocks[axis] = (grid->n[axis] + BLOCK - 1) / BLOCK;
    ts_parallel_for(task, count, settle_block, &settling);
    return ts_task_check(task, error);
}

static bool find_sides(const TsShape *shape, const TsGrid *grid, double *out, TsTask *task,
                       GError **error)
{
    const TsShape *given = ts_shape_given(shape);
    if (!given->closed)
        return settle_open_shape(shape, grid, out, task, error);
    Pixels pixels = {given, grid, .out = out};
    TsCrossingRule rule = shape->even_odd ? TS_CROSSINGS_ODD : TS_CROSSINGS_NONZERO;
    if (ts_pixels_on_grid(given, grid, pixels.offset)
            ? !each_row(&pixels, copy_rows, task, error)
            : !ts_crossings_compute(given, grid, rule, out, task, error))
        return false;
    return !shape->open_border || each_row(&pixels, continue_rows, task, error);
}

bool ts_inside_compute(const TsShape *shape, const TsGrid *grid, double *out, TsTask *task,
                       GError **error)
{
    if (!find_sides(shape, grid, out, task, error))
        return false;
    if (!shape->given || shape->levels)
        return true;
    const TsSolid *solid = ts_shape_solid(shape->given, task, error);
    return solid && ts_seams_mend(solid, shape->even_odd, grid, out, task, error);
}
