/* From a shape to its sources, in each of the three modes. */
#include "core/sources/sources.h"

#include "core/base/limit.h"
#include "core/geometry/tree.h"
#include "core/sign/inside.h"
#include "core/sources/pixels.h"

/* In steps: a position this near the middle between two nodes is a tie. */
#define TIE 1e-6
/* In cells: no two sources on a surface are nearer, which leaves them about a cell apart. */
#define SURFACE_GAP 0.78

typedef struct {
    const TsShape *shape;
    const TsGrid *grid;
    TsTask *task;
    double cell;
    GArray *found; /* triples, in steps */

    /* Positions are binned by whole numbers, packed into a key. */
    GHashTable *bins;
    double bin_low[3], bin_count[3];
    gsize last_key;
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
        sampler->bin_low[axis] =
            floor((frame->low[axis] - sampler->grid->origin[axis]) / size[axis]) - 2;
        sampler->bin_count[axis] = ceil((frame->high[axis] - frame->low[axis]) / size[axis]) + 6;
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

static void add_node(Sampler *sampler, const double node[3])
{
    gsize key = bin_key(sampler, node);
    if (key != sampler->last_key && g_hash_table_add(sampler->bins, GSIZE_TO_POINTER(key)))
        g_array_append_vals(sampler->found, node, 1);
    sampler->last_key = key;
}

/* `point` is relative to the grid's origin. */
static void add_point(Sampler *sampler, const double point[3])
{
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
    if (piece->size == 3 && ts_dot(piece->normal, piece->normal) == 0)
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
    ts_element_split(element, size, round_piece, sampler, sampler->task);
}

/* The nodes inside the shape, over the whole of its extent. */
static bool sample_interior(Sampler *sampler, GError **error)
{
    const TsShape *shape = sampler->shape;
    TsGrid cover = *sampler->grid;
    double first[3] = {0}, total = 1;
    for (int axis = 0; axis < shape->dim; axis++) {
        first[axis] = floor((shape->frame.low[axis] - cover.origin[axis]) / cover.spacing[axis]);
        cover.origin[axis] = ts_grid_coordinate(&cover, axis, first[axis]);
        double count = ceil((shape->frame.high[axis] - cover.origin[axis]) / cover.spacing[axis]);
        total *= count + 1;
        if (total > TS_MAX_NODES)
            return ts_check_sources(total, error);
        cover.n[axis] = (int)count + 1;
    }
    g_autofree double *inside = ts_alloc(ts_grid_count(&cover), sizeof *inside, error);
    if (!inside || !ts_inside_compute(shape, &cover, inside, sampler->task, error))
        return false;
    for (size_t i = 0; i < ts_grid_count(&cover) && sampler->found->len <= TS_MAX_SOURCES; i++) {
        int node[3];
        if (inside[i] == 0)
            continue;
        ts_grid_node(&cover, i, node);
        double steps[3] = {first[0] + node[0], first[1] + node[1], first[2] + node[2]};
        g_array_append_vals(sampler->found, steps, 1);
    }
    return true;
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
        for (; placed < gaps && length * placed / gaps < walked + side; placed++) {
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
    return ts_distance2(other, point) < gap * gap;
}

/* Poisson-disc thinning. Bins are two gaps wide, so only eight can hold a rival. */
static void thin_piece(const TsElement *piece, void *data)
{
    Sampler *sampler = data;
    double point[3], gap = SURFACE_GAP * sampler->cell, bin[3];
    ts_element_centre(piece, point);
    if (sampler->found->len > 0 && too_near(sampler, sampler->found->len - 1, point, gap))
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
        ts_element_split(element, 0.7 * sampler->cell, thin_piece, sampler, sampler->task);
}

static bool sample(Sampler *sampler, TsSourceMode mode, GError **error)
{
    const TsShape *shape = sampler->shape;
    const TsGrid *grid = sampler->grid;
    double wide = 2 * SURFACE_GAP * sampler->cell;
    bool subcell = mode == TS_SOURCES_SUBCELL;
    if (!ts_shape_trace(shape, sampler->task, error) ||
        !prepare_bins(sampler, subcell ? (double[]){wide, wide, wide} : grid->spacing, error))
        return false;
    if (mode == TS_SOURCES_PIXELS && ts_shape_has_inside(shape))
        return sample_interior(sampler, error);

    double pieces = ts_element_piece_count(shape, sampler->cell);
    double sources = shape->mesh ? pieces / 4 : pieces;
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
                                 TsTask *task, GError **error)
{
    double offset[3];
    if (mode != TS_SOURCES_SUBCELL && ts_pixels_on_grid(shape, grid, offset))
        return ts_sources_from_pixels(shape, offset, mode == TS_SOURCES_PIXELS, task, error);
    g_autoptr(GArray) found = g_array_new(FALSE, FALSE, 3 * sizeof(double));
    g_autoptr(GArray) same_bin = g_array_new(FALSE, FALSE, sizeof(guint));
    g_autoptr(GHashTable) bins = g_hash_table_new(hash_key, NULL);
    Sampler sampler = {
        shape, grid, task, ts_grid_cell(grid), found, .bins = bins, .same_bin = same_bin};
    if (!sample(&sampler, mode, error) || !ts_task_check(task, error))
        return NULL;
    return ts_sources_new((const double *)found->data, found->len, mode != TS_SOURCES_SUBCELL,
                          error);
}
