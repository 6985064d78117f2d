/* From a shape to its sources, in each of the three modes. */
#include "core/sources/sources.h"

#include <string.h>

#include "core/base/limit.h"
#include "core/geometry/tree.h"
#include "core/sign/inside.h"
#include "core/sources/pixels.h"

/* In steps: a position this near the middle between two nodes is a tie. */
#define TIE 1e-6
/* In cells: no two sources on a surface are nearer, which leaves them about a cell apart. */
#define SURFACE_GAP 0.78
/* Up to this many sources, all are placed whatever the bounds. */
#define FEW_SOURCES 2.5e5
/* Each point that thinning keeps depends on all before it. So a surface with more than this many is
 * thinned in separate tiles, this many cells wide, and any part of it gets the same points. */
#define FEW_THINNED 4e6
#define TILE 24
/* The sources left out add under exp(−this) to a sum, relative to its largest term. */
#define NEGLIGIBLE 21
/* The nodes are looked at in this many blocks along each axis, to see how far their sources are. */
#define BLOCKS 4

typedef struct {
    const TsShape *shape;
    const TsGrid *grid;
    TsTask *task;
    double cell;
    GArray *found; /* triples, in steps */
    TsSphere ball; /* where sources are wanted, relative to the grid's origin */

    /* With a fill: the nodes that it covers, from node `first`, and which are inside. A node is not
     * added within `clearance` steps of one that is. */
    TsGrid cover;
    double first[3];
    const double *inside;
    int clearance;

    /* Positions are binned by whole numbers, packed into a key. */
    GHashTable *bins;
    double bin_low[3], bin_count[3];
    gsize last_key;
    bool in_tiles;
    GArray *same_bin; /* for each source on a surface, 1 + the one before it in its bin */
} Sampler;

static guint hash_key(gconstpointer key)
{
    return (guint64)GPOINTER_TO_SIZE(key) * 0x9e3779b97f4a7c15u >> 32;
}

static bool prepare_bins(Sampler *sampler, const double size[3], GError **error)
{
    const TsFrame *frame = &sampler->shape->frame;
    double total = 1;
    for (int axis = 0; axis < 3; axis++) {
        double origin = sampler->grid->origin[axis], radius = sampler->ball.radius;
        double low = MAX(frame->low[axis] - origin, sampler->ball.centre[axis] - radius);
        double high = MIN(frame->high[axis] - origin, sampler->ball.centre[axis] + radius);
        sampler->bin_low[axis] = floor(low / size[axis]) - 2;
        sampler->bin_count[axis] = ceil(MAX(high - low, 0) / size[axis]) + 6;
        total *= sampler->bin_count[axis];
    }
    return total < (double)G_MAXSSIZE ||
           ts_fail(error, TS_ERROR_LIMIT,
                   _("The spacing is too fine for the size of the shape. Use a coarser grid."));
}

static gsize bin_key(const Sampler *sampler, const double bin[3])
{
    gsize key = 0;
    for (int axis = 2; axis >= 0; axis--)
        key = key * (gsize)sampler->bin_count[axis] + (gsize)(bin[axis] - sampler->bin_low[axis]);
    return key + 1;
}

static bool is_wanted(const Sampler *sampler, const double point[3])
{
    return ts_distance2(point, sampler->ball.centre) <= sampler->ball.radius * sampler->ball.radius;
}

static bool is_filled(const Sampler *sampler, const double node[3])
{
    const TsGrid *cover = &sampler->cover;
    int low[3], high[3];
    for (int axis = 0; axis < 3; axis++) {
        double index = node[axis] - sampler->first[axis];
        if (index < 0 || index >= cover->n[axis])
            return true; /* or else too far away to matter */
        low[axis] = MAX((int)index - sampler->clearance, 0);
        high[axis] = MIN((int)index + sampler->clearance, cover->n[axis] - 1);
    }
    for (int k = low[2]; k <= high[2]; k++)
        for (int j = low[1]; j <= high[1]; j++)
            for (int i = low[0]; i <= high[0]; i++)
                if (sampler->inside[ts_grid_index(cover, i, j, k)] != 0)
                    return true;
    return false;
}

static void add_node(Sampler *sampler, const double node[3])
{
    if (sampler->inside && is_filled(sampler, node))
        return;
    gsize key = bin_key(sampler, node);
    if (key != sampler->last_key && g_hash_table_add(sampler->bins, GSIZE_TO_POINTER(key)))
        g_array_append_vals(sampler->found, node, 1);
    sampler->last_key = key;
}

/* `point` is relative to the grid's origin. */
static void add_point(Sampler *sampler, const double point[3])
{
    if (!is_wanted(sampler, point))
        return;
    double steps[3];
    for (int axis = 0; axis < 3; axis++)
        steps[axis] = point[axis] / sampler->grid->spacing[axis];
    g_array_append_vals(sampler->found, steps, 1);
}

/* Which way along `axis` the inside lies from a piece: negative, positive or zero. Where neither
 * side is inside, or both are, it is towards the middle of the shape, which mirrors as the shape
 * does. */
static double inward(const Sampler *sampler, const TsElement *piece, const double centre[3],
                     int axis)
{
    const TsShape *shape = sampler->shape;
    const double *origin = sampler->grid->origin;
    double along = piece->normal[axis], length = ts_length(piece->normal);
    double to_middle =
        (shape->frame.low[axis] + shape->frame.high[axis]) / 2 - origin[axis] - centre[axis];
    if (fabs(along) <= 1e-9 * length)
        return to_middle;
    /* Meshes and traced images face outward, but a curve may run either way round. */
    const TsTree *tree =
        piece->size == 2 && !shape->levels ? ts_shape_tree(shape, sampler->task, NULL) : NULL;
    if (!tree)
        return -along;
    bool inside[2];
    for (int side = 0; side < 2; side++) {
        double point[3], nudge = (side ? 1e-3 : -1e-3) * sampler->cell / length;
        for (int a = 0; a < 3; a++)
            point[a] = origin[a] + centre[a] + nudge * piece->normal[a];
        inside[side] = ts_tree_inside(tree, point);
    }
    return inside[0] == inside[1] ? to_middle : inside[1] ? along : -along;
}

/* Rounds a corner of a piece, drawn a little towards the piece's centre so that a tie along the
 * outline stays on the piece. */
static void round_corner(Sampler *sampler, const TsElement *piece, const double corner[3],
                         const double centre[3])
{
    double node[3], point[3];
    for (int axis = 0; axis < 3; axis++)
        point[axis] = corner[axis] + 1e-4 * (centre[axis] - corner[axis]);
    for (int axis = 0; axis < 3; axis++) {
        double steps = point[axis] / sampler->grid->spacing[axis], below = floor(steps);
        bool up = steps - below > 0.5;
        if (fabs(steps - below - 0.5) < TIE)
            up = inward(sampler, piece, centre, axis) >= 0;
        node[axis] = below + up;
    }
    add_node(sampler, node);
}

static void round_piece(const TsElement *piece, void *data)
{
    double centre[3];
    ts_element_centre(piece, centre);
    if (!is_wanted(data, centre) || (piece->size == 3 && ts_dot(piece->normal, piece->normal) == 0))
        return;
    if (piece->size == 3) {
        round_corner(data, piece, centre, centre);
        return;
    }
    for (int c = 0; c < piece->size; c++)
        round_corner(data, piece, piece->corners[c], centre);
}

static void round_element(const TsElement *element, void *data)
{
    Sampler *sampler = data;
    /* The centres of triangles that span 0.7 cell are under half a cell apart. */
    double size = (element->size == 3 ? 0.7 : 0.5) * sampler->cell;
    ts_element_split_near(element, size, &sampler->ball, round_piece, sampler, sampler->task);
}

/* A fill misses what has no inside: loose points, and the strokes and sheets that enclose nothing.
 */
static void add_unfilled(Sampler *sampler)
{
    const TsShape *shape = sampler->shape, *given = ts_shape_given(shape);
    if (shape->levels || shape->normals)
        return;
    g_autoptr(TsLines) strokes = ts_lines_new();
    for (guint i = 0; given->lines && i < given->lines->lines->len; i++) {
        const TsLine *line = ts_lines_get(given->lines, i);
        const TsPoint *first = ts_lines_points(given->lines, line), *last = first + line->count - 1;
        if (line->count > 2 && (line->closed || (first->x == last->x && first->y == last->y)))
            continue;
        g_array_append_vals(strokes->points, first, line->count);
        ts_lines_end(strokes, false);
    }
    const TsShape parts[2] = {{.n_points = shape->n_points, .points = shape->points},
                              {.lines = strokes, .mesh = shape->closed ? NULL : shape->mesh}};
    /* Where a stroke or a sheet does bound the fill, that stands for it. */
    for (sampler->clearance = 0; sampler->clearance < 2; sampler->clearance++)
        ts_elements_visit(&parts[sampler->clearance], sampler->grid->origin, round_element, sampler,
                          sampler->task);
}

/* The nodes inside the shape, up to `margin` from the grid. Sets `whole` if those are all. */
static bool fill_within(Sampler *sampler, double margin, bool *whole, GError **error)
{
    const TsShape *shape = sampler->shape;
    const TsGrid *grid = sampler->grid;
    TsGrid *cover = &sampler->cover;
    double *first = sampler->first, counts[3] = {1, 1, 1}, radius2 = 0;
    *cover = *grid;
    *whole = true;
    for (int axis = 0; axis < ts_axes(shape->dim); axis++) {
        double step = grid->spacing[axis], room = ceil(margin / step);
        double low = floor((shape->frame.low[axis] - grid->origin[axis]) / step);
        double high = ceil((shape->frame.high[axis] - grid->origin[axis]) / step);
        first[axis] = MAX(low, -room);
        counts[axis] = MAX(MIN(high, grid->n[axis] - 1 + room) - first[axis] + 1, 0);
        *whole &= counts[axis] == high - low + 1;
        cover->origin[axis] = ts_grid_coordinate(grid, axis, first[axis]);
        sampler->ball.centre[axis] = (first[axis] + (counts[axis] - 1) / 2) * step;
        radius2 += pow((counts[axis] + 1) * step / 2, 2);
    }
    g_array_set_size(sampler->found, 0);
    g_hash_table_remove_all(sampler->bins);
    sampler->last_key = 0;
    sampler->ball.radius = sqrt(radius2);
    double total = counts[0] * counts[1] * counts[2];
    if (total == 0 || total > TS_MAX_NODES)
        return ts_check_sources(total, error);
    for (int axis = 0; axis < 3; axis++)
        cover->n[axis] = (int)counts[axis];
    g_autofree double *inside = ts_alloc(ts_grid_count(cover), sizeof *inside, error);
    if (!inside || !prepare_bins(sampler, grid->spacing, error) ||
        !ts_inside_compute(shape, cover, inside, sampler->task, error))
        return false;
    size_t count = 0;
    for (size_t i = 0; i < ts_grid_count(cover); i++)
        count += inside[i] != 0;
    if (!ts_check_sources((double)count, error) || !ts_check_memory(48.0 * count, error))
        return false;
    double *steps = (double *)g_array_set_size(sampler->found, count)->data;
    const double *side = inside;
    for (int k = 0; k < cover->n[2]; k++)
        for (int j = 0; j < cover->n[1]; j++)
            for (int i = 0; i < cover->n[0]; i++)
                if (*side++ != 0)
                    steps = (double *)memcpy(steps,
                                             (double[]){first[0] + i, first[1] + j, first[2] + k},
                                             3 * sizeof *steps) +
                            3;
    sampler->inside = inside;
    add_unfilled(sampler);
    sampler->inside = NULL;
    return ts_task_check(sampler->task, error);
}

/* A bound on the distance from any node to the nearest of the sources found. */
static double farthest_node(const Sampler *sampler)
{
    const TsGrid *grid = sampler->grid;
    const double(*found)[3] = (const double(*)[3])sampler->found->data;
    double farthest2 = 0, half[3];
    for (int axis = 0; axis < 3; axis++)
        half[axis] = (grid->n[axis] - 1) * grid->spacing[axis] / (2 * BLOCKS);
    for (int block = 0; block < pow(BLOCKS, grid->dim); block++) {
        double centre[3], nearest2 = INFINITY;
        for (int axis = 0, rest = block; axis < 3; axis++, rest /= BLOCKS)
            centre[axis] = (2 * (rest % BLOCKS) + 1) * half[axis];
        for (guint i = 0; i < sampler->found->len && nearest2 > farthest2; i++) {
            double at[3];
            for (int axis = 0; axis < 3; axis++)
                at[axis] = found[i][axis] * grid->spacing[axis];
            nearest2 = MIN(nearest2, ts_distance2(at, centre));
        }
        farthest2 = MAX(farthest2, nearest2);
    }
    return sqrt(farthest2) + ts_length(half);
}

/* A thin part gives no sources, so the outline does not tell how far off the nearest one is. The
 * fill widens until its own sources do. */
static bool fill(Sampler *sampler, double reach, GError **error)
{
    for (double margin = reach + sampler->cell;;) {
        bool whole;
        if (!fill_within(sampler, margin, &whole, error))
            return false;
        double needed = whole ? 0 : farthest_node(sampler) + reach;
        if (needed <= margin)
            return true;
        margin = isinf(needed) ? 1.5 * margin : needed;
    }
}

static void space_along_line(Sampler *sampler, const TsPoint *points, const TsLine *line)
{
    const double *origin = sampler->grid->origin;
    guint segments = line->count - !line->closed;
    double length = 0;
    for (guint i = 0; i < segments; i++) {
        TsPoint a = points[i], b = points[(i + 1) % line->count];
        length += hypot(b.x - a.x, b.y - a.y);
    }
    size_t gaps = (size_t)fmax(round(length / sampler->cell), 1), placed = 0;
    double walked = 0;
    for (guint i = 0; i < segments; i++) {
        TsPoint a = points[i], b = points[(i + 1) % line->count];
        double side = hypot(b.x - a.x, b.y - a.y);
        TsElement segment = {
            .size = 2,
            .corners = {{a.x - origin[0], a.y - origin[1]}, {b.x - origin[0], b.y - origin[1]}}};
        TsSphere near;
        double end = ts_element_clip(&segment, &sampler->ball, &near) ? side : -INFINITY;
        if (isfinite(near.radius) && end > 0) {
            double middle = sqrt(ts_distance2(segment.corners[0], near.centre));
            double skipped = ceil((walked + MAX(middle - near.radius, 0)) * gaps / length - 1e-6);
            placed = MAX(placed, (size_t)MAX(skipped, 0));
            end = MIN(side, middle + near.radius);
        }
        for (; placed < gaps && length * placed / gaps < walked + end; placed++) {
            double part = (length * placed / gaps - walked) / side;
            add_point(sampler, (double[]){a.x - origin[0] + part * (b.x - a.x),
                                          a.y - origin[1] + part * (b.y - a.y), 0});
        }
        walked += side;
    }
    TsPoint last = points[line->count - 1];
    if (!line->closed || placed == 0)
        add_point(sampler, (double[]){last.x - origin[0], last.y - origin[1], 0});
}

/* 1 + the newest source in a bin, or 0. */
static guint bin_head(const Sampler *sampler, const double bin[3])
{
    return GPOINTER_TO_UINT(
        g_hash_table_lookup(sampler->bins, GSIZE_TO_POINTER(bin_key(sampler, bin))));
}

static bool too_near(const Sampler *sampler, guint source, const double point[3], double gap)
{
    const double *steps = (const double *)sampler->found->data + 3 * (size_t)source;
    double other[3];
    for (int axis = 0; axis < 3; axis++)
        other[axis] = steps[axis] * sampler->grid->spacing[axis];
    bool near = ts_distance2(other, point) < gap * gap;
    for (int axis = 0; near && sampler->in_tiles && axis < 3; axis++) {
        /* Off the frame by an odd amount, so that no flat face lies between two tiles. */
        double start =
            sampler->shape->frame.low[axis] - sampler->grid->origin[axis] - G_PI * sampler->cell;
        double side = TILE * sampler->cell;
        near = floor((other[axis] - start) / side) == floor((point[axis] - start) / side);
    }
    return near;
}

/* Poisson-disc thinning. Bins are two gaps wide, so only eight can hold a rival. */
static void thin_piece(const TsElement *piece, void *data)
{
    Sampler *sampler = data;
    double point[3], gap = SURFACE_GAP * sampler->cell, bin[3];
    ts_element_centre(piece, point);
    if (!is_wanted(sampler, point) ||
        (sampler->found->len > 0 && too_near(sampler, sampler->found->len - 1, point, gap)))
        return;
    for (int corner = 7; corner >= 0; corner--) {
        for (int axis = 0; axis < 3; axis++) {
            double at = point[axis] / (2 * gap);
            bin[axis] = floor(at) + (corner >> axis & 1 ? 0 : at - floor(at) < 0.5 ? -1 : 1);
        }
        for (guint rival = bin_head(sampler, bin); rival;
             rival = g_array_index(sampler->same_bin, guint, rival - 1))
            if (too_near(sampler, rival - 1, point, gap))
                return;
    }
    for (int axis = 0; axis < 3; axis++)
        bin[axis] = floor(point[axis] / (2 * gap));
    guint before = bin_head(sampler, bin);
    g_array_append_val(sampler->same_bin, before);
    add_point(sampler, point);
    g_hash_table_insert(sampler->bins, GSIZE_TO_POINTER(bin_key(sampler, bin)),
                        GUINT_TO_POINTER(sampler->found->len));
}

static void space_on_element(const TsElement *element, void *data)
{
    Sampler *sampler = data;
    if (element->size == 1)
        add_point(sampler, element->corners[0]);
    else if (element->size == 3)
        ts_element_split_near(element, 0.7 * sampler->cell, &sampler->ball, thin_piece, sampler,
                              sampler->task);
}

static double estimate_sources(const TsShape *shape, const TsGrid *grid, const TsSphere *ball)
{
    return ts_element_piece_count(shape, grid->origin, ts_grid_cell(grid), ball) /
           (shape->mesh ? 4 : 1);
}

/* A node is within r of the grid's centre, so its nearest source is within d + r of it, where d is
 * the centre's own distance. */
static bool find_ball(Sampler *sampler, double reach, GError **error)
{
    const TsGrid *grid = sampler->grid;
    const TsTree *tree = ts_shape_tree(sampler->shape, sampler->task, error);
    double centre[3], nearest[3], widest = 0; /* sources stray from the outline by about a step */
    for (int axis = 0; axis < 3; axis++) {
        sampler->ball.centre[axis] = (grid->n[axis] - 1) * grid->spacing[axis] / 2;
        centre[axis] = grid->origin[axis] + sampler->ball.centre[axis];
        widest = MAX(widest, axis < grid->dim ? grid->spacing[axis] : 0);
    }
    if (tree)
        sampler->ball.radius = ts_tree_nearest(tree, centre, &(size_t){0}, nearest) +
                               2 * ts_length(sampler->ball.centre) + reach + 4 * widest;
    return tree != NULL;
}

static bool sample(Sampler *sampler, TsSourceMode mode, double reach, GError **error)
{
    const TsShape *shape = sampler->shape;
    const TsGrid *grid = sampler->grid;
    double wide = 2 * SURFACE_GAP * sampler->cell;
    bool subcell = mode == TS_SOURCES_SUBCELL;
    if (!ts_shape_trace(shape, sampler->task, error))
        return false;
    if (mode == TS_SOURCES_PIXELS && ts_shape_has_inside(shape))
        return fill(sampler, reach, error);
    sampler->in_tiles =
        subcell && shape->mesh && estimate_sources(shape, grid, &TS_EVERYWHERE) > FEW_THINNED;
    reach += sampler->in_tiles ? sqrt(3) * TILE * sampler->cell : 0;
    if ((isfinite(reach) && !find_ball(sampler, reach, error)) ||
        !prepare_bins(sampler, subcell ? (double[]){wide, wide, wide} : grid->spacing, error))
        return false;
    double sources = estimate_sources(shape, grid, &sampler->ball);
    if (!ts_check_sources(sources, error) || !ts_check_memory(100 * sources, error))
        return false;
    ts_elements_visit(shape, grid->origin, subcell ? space_on_element : round_element, sampler,
                      sampler->task);
    for (guint i = 0; subcell && shape->lines && i < shape->lines->lines->len; i++) {
        const TsLine *line = ts_lines_get(shape->lines, i);
        space_along_line(sampler, ts_lines_points(shape->lines, line), line);
    }
    return true;
}

TsSources *ts_sources_from_shape(const TsShape *shape, const TsGrid *grid, TsSourceMode mode,
                                 double reach, TsTask *task, GError **error)
{
    double offset[3];
    if (mode != TS_SOURCES_SUBCELL && ts_pixels_on_grid(shape, grid, offset))
        return ts_sources_from_pixels(shape, offset, mode == TS_SOURCES_PIXELS, task, error);
    g_autoptr(GArray) found = g_array_new(FALSE, FALSE, 3 * sizeof(double));
    g_autoptr(GArray) same_bin = g_array_new(FALSE, FALSE, sizeof(guint));
    g_autoptr(GHashTable) bins = g_hash_table_new(hash_key, NULL);
    Sampler sampler = {shape, grid,          task,         ts_grid_cell(grid),
                       found, TS_EVERYWHERE, .bins = bins, .same_bin = same_bin};
    if (!sample(&sampler, mode, reach * sampler.cell, error) || !ts_task_check(task, error))
        return NULL;
    return ts_sources_new((const double *)found->data, found->len, mode != TS_SOURCES_SUBCELL,
                          error);
}

double ts_sources_reach(const TsShape *shape, const TsGrid *grid, TsSourceMode mode, TsTask *task)
{
    double offset[3], volume = 1;
    bool holds_all = true;
    for (int axis = 0; axis < ts_axes(shape->dim); axis++) {
        holds_all &= ts_grid_coordinate(grid, axis, -1) <= shape->frame.low[axis] &&
                     ts_grid_coordinate(grid, axis, grid->n[axis]) >= shape->frame.high[axis];
        volume *= 2 + (shape->frame.high[axis] - shape->frame.low[axis]) / grid->spacing[axis];
    }
    if (holds_all || (mode != TS_SOURCES_SUBCELL && ts_pixels_on_grid(shape, grid, offset)) ||
        !ts_shape_trace(shape, task, NULL))
        return INFINITY;
    bool filled = mode == TS_SOURCES_PIXELS && ts_shape_has_inside(shape);
    double count = filled ? volume : estimate_sources(shape, grid, &TS_EVERYWHERE);
    double few = mode == TS_SOURCES_SUBCELL && shape->mesh ? FEW_THINNED : FEW_SOURCES;
    /* Finding the near elements costs more than one source for each does. */
    return count > few + 2.0 * ts_element_count(shape) ? log(count) + NEGLIGIBLE : INFINITY;
}
