/* The elements of an image's outline are small, and each corner has one owner, so gaps are found in
 * the tree of sites. Those of other shapes are found where territories meet. */
#include "core/objects/gaps.h"

#include <string.h>

#include "core/base/limit.h"
#include "core/engine/outline/sites.h"
#include "core/objects/territories.h"

#define TIE 1e-9

static void offer(TsMeasure *row, uint32_t neighbour, double gap)
{
    if (isnan(row->gap) || gap < row->gap * (1 - TIE) ||
        (gap <= row->gap * (1 + TIE) && neighbour < row->neighbour)) {
        row->gap = gap;
        row->neighbour = neighbour;
    }
}

typedef void (*PairVisitor)(size_t first, size_t second, void *data);

/* Visits the pairs of nodes, a step `way` apart, that are in different objects. */
static inline void visit_pairs(const TsGrid *grid, const uint32_t *ids, const uint32_t *other_ids,
                               int way, PairVisitor visit, void *data)
{
    const int *n = grid->n;
    int x = way % 3 - 1;
    for (int row = 0; row < n[1] * n[2]; row++) {
        int j = row % n[1] + way / 3 % 3 - 1, k = row / n[1] + way / 9 - 1;
        if (j < 0 || j >= n[1] || k < 0 || k >= n[2])
            continue;
        size_t from = (size_t)row * n[0] + (x < 0), to = ts_grid_index(grid, x > 0, j, k);
        for (size_t end = from + n[0] - abs(x); from < end; from++, to++)
            if ((ids[from] != other_ids[to] || ids != other_ids) && ids[from] && other_ids[to])
                visit(from, to, data);
    }
}

/* An image's outline, with the object that each site is on. */
typedef struct {
    const TsObjectMap *map;
    const TsSites *sites;
    uint32_t *owners; /* 0 off the grid */
    uint32_t *runs;   /* for each site, where the run of sites with its owner ends */
} Outline;

static void outline_clear(Outline *outline)
{
    g_free(outline->owners);
    g_free(outline->runs);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Outline, outline_clear)

static void find_owners(size_t start, size_t end, void *data)
{
    const Outline *outline = data;
    for (size_t i = start; i < end; i++) {
        const double *at = outline->sites->table.sites[i].at;
        outline->owners[i] =
            ts_is_on_grid(&outline->map->grid, at) ? ts_object_at(outline->map, at) : 0;
    }
}

static bool outline_init(Outline *outline, TsTask *task, GError **error)
{
    if (!(outline->sites = ts_shape_sites(outline->map->shape, task, error)) ||
        !(outline->owners = ts_alloc(outline->sites->count, sizeof *outline->owners, error)) ||
        !(outline->runs = ts_alloc(outline->sites->count, sizeof *outline->runs, error)))
        return false;
    ts_parallel_ranges(task, outline->sites->count, 4096, find_owners, outline);
    if (!ts_task_check(task, error))
        return false;
    for (size_t count = outline->sites->count, i = count; i-- > 0;)
        outline->runs[i] = i + 1 < count && outline->owners[i + 1] == outline->owners[i]
                               ? outline->runs[i + 1]
                               : i + 1;
    return true;
}

typedef struct {
    const Outline *own, *other;
    TsMeasure *rows; /* by id */
    TsTask *task;
} Search;

/* One object's search. `leaf` holds some of its sites. */
typedef struct {
    Search search;
    uint32_t id;
    double low[3], high[3];
    const TsSiteBranch *leaf;
} Seeker;

static double box_gap2(const double low[3], const double high[3], const TsSiteBranch *branch)
{
    double square = 0;
    for (int axis = 0; axis < 3; axis++) {
        double gap = MAX(low[axis] - branch->high[axis], branch->low[axis] - high[axis]);
        square += gap > 0 ? gap * gap : 0;
    }
    return square;
}

/* Whether elements of this weight, whose corners are so far apart, may lessen or tie the gap. */
static bool may_matter(const Seeker *seeker, double square, double weight)
{
    double gap = seeker->search.rows[seeker->id].gap * (1 + TIE);
    return !(square - weight > gap * gap);
}

/* The squared distance from a point to the elements around a site. */
static double distance2_around(const TsSites *sites, uint32_t site, const double point[3])
{
    double least = INFINITY, place[3];
    for (uint32_t i = sites->table.starts[site]; i < sites->table.starts[site + 1]; i++)
        least = fmin(least, ts_sites_project(sites, sites->table.elements[i], point, place));
    return least;
}

static bool is_other(const Seeker *seeker, uint32_t site)
{
    const Outline *other = seeker->search.other;
    return other->owners[site] &&
           (other != seeker->search.own || other->owners[site] != seeker->id);
}

static void pair_leaves(const Seeker *seeker, const TsSiteBranch *far)
{
    const Outline *own = seeker->search.own, *other = seeker->search.other;
    const TsSiteBranch *near = seeker->leaf;
    double weight = MAX(near->weight, far->weight);
    for (uint32_t j = far->first; j < far->first + far->count; j++) {
        const double *to = other->sites->table.sites[j].at;
        if (!is_other(seeker, j) || !may_matter(seeker, box_gap2(to, to, near), weight))
            continue;
        for (uint32_t i = near->first; i < near->first + near->count; i++) {
            const double *from = own->sites->table.sites[i].at;
            if (own->owners[i] == seeker->id && may_matter(seeker, ts_distance2(from, to), weight))
                offer(&seeker->search.rows[seeker->id], other->map->labels[other->owners[j]],
                      sqrt(fmin(distance2_around(other->sites, j, from),
                                distance2_around(own->sites, i, to))));
        }
    }
}

static bool holds_no_other(const Seeker *seeker, const TsSiteBranch *branch)
{
    const Outline *other = seeker->search.other;
    return !is_other(seeker, branch->first) &&
           other->runs[branch->first] >= branch->first + branch->count;
}

static void seek_others(const Seeker *seeker, const TsSiteBranch *branch)
{
    if (!branch->children) {
        pair_leaves(seeker, branch);
        return;
    }
    const TsSiteBranch *leaf = seeker->leaf;
    const TsSiteBranch *halves = &seeker->search.other->sites->branches[branch->children];
    double squares[2] = {box_gap2(leaf->low, leaf->high, &halves[0]),
                         box_gap2(leaf->low, leaf->high, &halves[1])};
    for (int turn = 0, half = squares[1] < squares[0]; turn < 2; turn++, half ^= 1)
        if (may_matter(seeker, squares[half], MAX(leaf->weight, halves[half].weight)) &&
            !holds_no_other(seeker, &halves[half]))
            seek_others(seeker, &halves[half]);
}

static void seek_from(Seeker *seeker, const TsSiteBranch *branch)
{
    const Outline *own = seeker->search.own;
    if (box_gap2(seeker->low, seeker->high, branch) > 0 || ts_task_cancelled(seeker->search.task))
        return;
    for (int half = 0; branch->children && half < 2; half++)
        seek_from(seeker, &own->sites->branches[branch->children + half]);
    for (uint32_t i = branch->first; !branch->children && i < branch->first + branch->count; i++) {
        if (own->owners[i] == seeker->id) {
            seeker->leaf = branch;
            seek_others(seeker, seeker->search.other->sites->branches);
            return;
        }
    }
}

static bool seek(const TsObjectNodes *object, void *data)
{
    Seeker seeker = {*(const Search *)data, .id = object->id};
    const TsObjectMap *map = seeker.search.own->map;
    for (int axis = 0; axis < 3; axis++) {
        /* Room for the outline, also where the grid is not the image's own. */
        double room = map->grid.spacing[axis] + map->shape->lattice.spacing[axis];
        seeker.low[axis] = ts_grid_coordinate(&map->grid, axis, object->low[axis]) - room;
        seeker.high[axis] =
            ts_grid_coordinate(&map->grid, axis, object->low[axis] + object->size[axis]) + room;
    }
    if (seeker.search.rows[object->id].gap != 0)
        seek_from(&seeker, seeker.search.own->sites->branches);
    return true;
}

typedef struct {
    const TsObjectMap *map, *other;
    const TsTerritories *territories;
    TsMeasure *rows; /* by id */
} Pairing;

static void offer_contact(size_t own, size_t other, void *data)
{
    const Pairing *job = data;
    uint32_t first = job->map->ids[own], second = job->other->ids[other];
    offer(&job->rows[first], job->other->labels[second], 0);
    if (job->map == job->other)
        offer(&job->rows[second], job->map->labels[first], 0);
}

/* The nearest object's territory borders on this one's, halfway across the gap. */
static void offer_border(size_t first, size_t second, void *data)
{
    const Pairing *job = data;
    const uint32_t *ids = job->territories->ids;
    double a[3], b[3];
    ts_territories_place(job->territories, first, a);
    ts_territories_place(job->territories, second, b);
    double gap = sqrt(ts_distance2(a, b));
    offer(&job->rows[ids[first]], job->map->labels[ids[second]], gap);
    offer(&job->rows[ids[second]], job->map->labels[ids[first]], gap);
}

static bool measure_borders(const TsObjectMap *map, const TsKernels *kernels, TsMeasure *rows,
                            TsTask *task, GError **error)
{
    size_t count = ts_grid_count(&map->grid);
    g_autofree uint32_t *ids = ts_alloc(count, sizeof *ids, error);
    if (!ids)
        return false;
    memcpy(ids, map->ids, count * sizeof *ids);
    g_auto(TsTerritories) territories = {map, &map->grid, .ids = ids};
    if (!ts_territories_claim(&territories, kernels, task, error))
        return false;
    for (int axis = 0; axis < ts_axes(map->grid.dim); axis++)
        visit_pairs(&map->grid, ids, ids, (int[]){14, 16, 22}[axis], offer_border,
                    &(Pairing){map, map, &territories, rows});
    return ts_task_check(task, error);
}

bool ts_gaps_measure(const TsObjectMap *map, const TsKernels *kernels, TsMeasure *rows,
                     TsTask *task, GError **error)
{
    for (uint32_t id = 1; id <= map->count; id++)
        rows[id].neighbour = rows[id].gap = NAN;
    for (int way = 14; way < 27 && map->shape->separate && !ts_task_cancelled(task); way++)
        visit_pairs(&map->grid, map->ids, map->ids, way, offer_contact,
                    &(Pairing){map, map, .rows = rows});
    bool all_touch = true;
    for (uint32_t id = 1; id <= map->count; id++)
        all_touch &= rows[id].gap == 0;
    if (all_touch || map->count < 2)
        return ts_task_check(task, error);
    if (!map->shape->levels)
        return measure_borders(map, kernels, rows, task, error);
    g_auto(Outline) outline = {.map = map};
    return outline_init(&outline, task, error) &&
           ts_objects_visit(map, seek, &(Search){&outline, &outline, rows, task}, task, error);
}

bool ts_gaps_relate(const TsObjectMap *map, const TsObjectMap *other, TsMeasures *measures,
                    TsTask *task, GError **error)
{
    g_auto(Outline) own = {.map = map};
    g_auto(Outline) others = {.map = other};
    g_autofree TsMeasure *rows = ts_alloc0(map->count + 1, sizeof *rows, error);
    if (!rows || !outline_init(&own, task, error) || !outline_init(&others, task, error))
        return false;
    for (size_t i = 0; i < measures->count; i++)
        rows[ts_object_id(map, measures->rows[i].label)] = measures->rows[i];
    for (int way = 0; way < 27 && !ts_task_cancelled(task); way++)
        visit_pairs(&map->grid, map->ids, other->ids, way, offer_contact,
                    &(Pairing){map, other, .rows = rows});
    if (!ts_objects_visit(map, seek, &(Search){&own, &others, rows, task}, task, error))
        return false;
    for (size_t i = 0; i < measures->count; i++)
        measures->rows[i] = rows[ts_object_id(map, measures->rows[i].label)];
    return true;
}
