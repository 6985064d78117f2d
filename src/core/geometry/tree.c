#include "core/geometry/tree.h"

#include <string.h>

#include "core/base/limit.h"

#define LEAF_SIZE 4
/* Below this depth branches are halved by count, which bounds the depth of the stacks. */
#define SPATIAL_DEPTH 48
#define MAX_DEPTH (SPATIAL_DEPTH + 32)

typedef struct {
    TsBounds bounds;
    /* The elements also lie in a slab, low ≤ x·facing ≤ high. A box around a tilted patch is loose
     * just where distant queries look, and the slab is not. */
    double facing[3], slab_low, slab_high;
    uint32_t first, count;
    uint32_t children; /* the first of two, or 0 in a leaf */
} Branch;

/* About the centre c of a branch's box: Σ N and Σ (x − c) ⊗ N. */
typedef struct {
    double centre[3], radius2;
    double dipole[3], second[3][3];
} Moments;

struct TsTree {
    int dim;
    double origin[3];
    TsElement *elements;
    Branch *branches;
    Moments *moments;
    uint32_t n_elements, n_branches;
};

typedef struct {
    float centre[3];
    uint32_t element;
} Item;

void ts_tree_free(TsTree *tree)
{
    if (!tree)
        return;
    g_free(tree->elements);
    g_free(tree->branches);
    g_free(tree->moments);
    g_free(tree);
}

static void collect(const TsElement *element, void *data)
{
    TsTree *tree = data;
    tree->elements[tree->n_elements++] = *element;
}

/* Moves the items in the lower half of the longest side to the front, and returns their count. */
static uint32_t partition(Item *items, uint32_t count)
{
    TsBounds bounds = ts_bounds_empty();
    for (uint32_t i = 0; i < count; i++)
        ts_bounds_add(&bounds,
                      (double[]){items[i].centre[0], items[i].centre[1], items[i].centre[2]});
    int axis = 0;
    for (int other = 1; other < 3; other++)
        if (bounds.high[other] - bounds.low[other] > bounds.high[axis] - bounds.low[axis])
            axis = other;
    double middle = (bounds.low[axis] + bounds.high[axis]) / 2;
    uint32_t lower = 0;
    for (uint32_t i = 0; i < count; i++) {
        Item item = items[i];
        items[i] = items[lower];
        items[lower] = item;
        lower += item.centre[axis] < middle;
    }
    return lower;
}

static void divide(TsTree *tree, Item *items, uint32_t index, int depth, TsTask *task)
{
    Branch *branch = &tree->branches[index];
    if (branch->count <= LEAF_SIZE || ts_task_cancelled(task))
        return;
    uint32_t lower = depth < SPATIAL_DEPTH ? partition(items + branch->first, branch->count) : 0;
    if (lower == 0 || lower == branch->count)
        lower = branch->count / 2;
    lower = CLAMP(lower, 2, branch->count - 2); /* so there are fewer branches than elements */
    branch->children = tree->n_branches;
    tree->branches[tree->n_branches++] = (Branch){.first = branch->first, .count = lower};
    tree->branches[tree->n_branches++] =
        (Branch){.first = branch->first + lower, .count = branch->count - lower};
    divide(tree, items, branch->children, depth + 1, task);
    divide(tree, items, branch->children + 1, depth + 1, task);
}

static void measure(size_t start, size_t end, void *data)
{
    const TsTree *tree = data;
    for (size_t index = start; index < end; index++) {
        Branch *branch = &tree->branches[index];
        const TsElement *first = tree->elements + branch->first, *last = first + branch->count;
        Moments moments = {0};
        branch->bounds = ts_bounds_empty();
        for (const TsElement *element = first; element < last; element++) {
            for (int c = 0; c < element->size; c++)
                ts_bounds_add(&branch->bounds, element->corners[c]);
            for (int axis = 0; axis < 3; axis++)
                moments.dipole[axis] += element->normal[axis];
        }
        double strength = ts_length(moments.dipole);
        for (int axis = 0; axis < 3; axis++) {
            moments.centre[axis] = (branch->bounds.low[axis] + branch->bounds.high[axis]) / 2;
            branch->facing[axis] = strength > 0 ? moments.dipole[axis] / strength : 0;
        }
        moments.radius2 = ts_distance2(moments.centre, branch->bounds.low);
        branch->slab_low = INFINITY;
        branch->slab_high = -INFINITY;
        for (const TsElement *element = first; element < last; element++) {
            double centre[3];
            ts_element_centre(element, centre);
            for (int a = 0; a < 3; a++)
                for (int b = 0; b < 3; b++)
                    moments.second[a][b] += (centre[a] - moments.centre[a]) * element->normal[b];
            for (int c = 0; c < element->size; c++) {
                double height = ts_dot(element->corners[c], branch->facing);
                branch->slab_low = MIN(branch->slab_low, height);
                branch->slab_high = MAX(branch->slab_high, height);
            }
            if (element->size == 1)
                moments.radius2 = MAX(moments.radius2, ts_length(element->normal));
        }
        tree->moments[index] = moments;
    }
}

/* Puts the elements in the order of the items, following the permutation's cycles. */
static void reorder(TsElement *elements, Item *items, uint32_t count)
{
    for (uint32_t start = 0; start < count; start++) {
        TsElement held = elements[start];
        for (uint32_t at = start, from = 0; items[at].element != at; at = from) {
            from = items[at].element;
            elements[at] = from == start ? held : elements[from];
            items[at].element = at;
        }
    }
}

TsTree *ts_tree_new(const TsShape *shape, TsTask *task, GError **error)
{
    if (!ts_shape_trace(shape, task, error))
        return NULL;
    size_t count = ts_element_count(shape);
    g_autoptr(TsTree) tree = g_new0(TsTree, 1);
    tree->dim = shape->dim;
    memcpy(tree->origin, shape->frame.low, sizeof tree->origin);
    g_autofree Item *items = ts_alloc(count, sizeof *items, error);
    if (!items || !(tree->elements = ts_alloc(count, sizeof(TsElement), error)) ||
        !(tree->branches = ts_alloc(count, sizeof(Branch), error)))
        return NULL;
    ts_elements_visit(shape, tree->origin, collect, tree, task);

    double size = fmax(sqrt(ts_distance2(shape->frame.low, shape->frame.high)), G_MINDOUBLE);
    for (uint32_t i = 0; i < tree->n_elements; i++) {
        double centre[3];
        ts_element_centre(&tree->elements[i], centre);
        items[i] = (Item){{centre[0] / size, centre[1] / size, centre[2] / size}, i};
    }
    tree->branches[tree->n_branches++] = (Branch){.count = tree->n_elements};
    divide(tree, items, 0, 0, task);
    reorder(tree->elements, items, tree->n_elements);
    if (!(tree->moments = ts_alloc(tree->n_branches, sizeof(Moments), error)))
        return NULL;
    ts_parallel_ranges(task, tree->n_branches, 64, measure, tree);
    return ts_task_check(task, error) ? g_steal_pointer(&tree) : NULL;
}

const TsTree *ts_shape_tree(const TsShape *shape, TsTask *task, GError **error)
{
    if (shape->tree)
        return shape->tree;
    TsTree *tree = ts_tree_new(shape, task, error), *earlier = NULL;
    if (!tree)
        return NULL;
    if (atomic_compare_exchange_strong(&((TsShape *)shape)->tree, &earlier, tree)) {
        ((TsShape *)shape)->free_tree = ts_tree_free;
        return tree;
    }
    ts_tree_free(tree);
    return earlier;
}

/* A lower bound on the squared distance to a branch: to its box, or to the disc that its slab cuts
 * from its ball. */
static inline double least_distance2(const TsTree *tree, uint32_t index, const double point[3],
                                     double enough)
{
    const Branch *branch = &tree->branches[index];
    double to_box = 0, centre2 = 0, radius2 = 0, centre_height = 0;
    for (int axis = 0; axis < 3; axis++) {
        double half = (branch->bounds.high[axis] - branch->bounds.low[axis]) / 2;
        double offset = point[axis] - branch->bounds.low[axis] - half;
        double gap = fabs(offset) - half;
        gap = (gap + fabs(gap)) / 2;
        to_box += gap * gap;
        centre2 += offset * offset;
        radius2 += half * half;
        centre_height += offset * branch->facing[axis];
    }
    if (to_box >= enough)
        return to_box;
    double height = ts_dot(point, branch->facing);
    double above = MAX(height - branch->slab_high, branch->slab_low - height);
    double beside = sqrt(fabs(centre2 - centre_height * centre_height)) - sqrt(radius2);
    above = (above + fabs(above)) / 2;
    beside = (beside + fabs(beside)) / 2;
    return MAX(to_box, above * above + beside * beside);
}

typedef struct {
    int depth;
    struct {
        uint32_t branch;
        double distance2;
    } entries[MAX_DEPTH];
} Search;

/* The next leaf that may hold something nearer than `reach2`, nearest first, or NULL. */
static inline const Branch *next_leaf(const TsTree *tree, Search *search, const double point[3],
                                      double reach2)
{
    while (search->depth > 0) {
        search->depth--;
        const Branch *branch = &tree->branches[search->entries[search->depth].branch];
        double distance2 = search->entries[search->depth].distance2;
        while (distance2 < reach2) {
            if (!branch->children)
                return branch;
            double first = least_distance2(tree, branch->children, point, reach2);
            double second = least_distance2(tree, branch->children + 1, point, reach2);
            search->entries[search->depth].branch = branch->children + (first <= second);
            search->entries[search->depth++].distance2 = MAX(first, second);
            distance2 = MIN(first, second);
            branch = &tree->branches[branch->children + (first > second)];
        }
    }
    return NULL;
}

static void start_search(Search *search)
{
    search->depth = 1;
    search->entries[0].branch = 0;
    search->entries[0].distance2 = 0;
}

double ts_tree_nearest(const TsTree *tree, const double point[3], size_t *hint, double nearest[3])
{
    double at[3], place[3];
    ts_subtract(point, tree->origin, at);
    double best = ts_element_nearest(&tree->elements[*hint], at, nearest);
    Search search;
    start_search(&search);
    for (const Branch *leaf; (leaf = next_leaf(tree, &search, at, best));) {
        for (uint32_t i = leaf->first; i < leaf->first + leaf->count; i++) {
            double distance2 = ts_element_nearest(&tree->elements[i], at, place);
            if (distance2 < best) {
                best = distance2;
                *hint = i;
                memcpy(nearest, place, sizeof place);
            }
        }
    }
    for (int axis = 0; axis < 3; axis++)
        nearest[axis] += tree->origin[axis];
    return sqrt(best);
}

bool ts_tree_is_near(const TsTree *tree, const double point[3], double reach)
{
    double at[3], place[3];
    ts_subtract(point, tree->origin, at);
    Search search;
    start_search(&search);
    for (const Branch *leaf; (leaf = next_leaf(tree, &search, at, reach * reach));)
        for (uint32_t i = leaf->first; i < leaf->first + leaf->count; i++)
            if (ts_element_nearest(&tree->elements[i], at, place) < reach * reach)
                return true;
    return false;
}

void ts_tree_neighbours(const TsTree *tree, const double point[3], int count, double *squares)
{
    double at[3], place[3];
    ts_subtract(point, tree->origin, at);
    for (int i = 0; i < count; i++)
        squares[i] = INFINITY;
    Search search;
    start_search(&search);
    for (const Branch *leaf; (leaf = next_leaf(tree, &search, at, squares[count - 1]));) {
        for (uint32_t i = leaf->first; i < leaf->first + leaf->count; i++) {
            double distance2 = ts_element_nearest(&tree->elements[i], at, place);
            int slot = count - 1;
            if (distance2 >= squares[slot])
                continue;
            for (; slot > 0 && squares[slot - 1] > distance2; slot--)
                squares[slot] = squares[slot - 1];
            squares[slot] = distance2;
        }
    }
}

/* A branch counts as far beyond `opening` times its radius. */
static double sum_winding(const TsTree *tree, uint32_t index, const double point[3], double opening)
{
    const Branch *branch = &tree->branches[index];
    const Moments *moments = &tree->moments[index];
    double r[3];
    ts_subtract(moments->centre, point, r);
    double r2 = ts_dot(r, r);
    if (r2 > opening * opening * moments->radius2) {
        double sum = ts_dot(moments->dipole, r), form = 0;
        for (int a = 0; a < 3; a++) {
            sum += moments->second[a][a];
            form += r[a] * ts_dot(moments->second[a], r);
        }
        sum -= tree->dim * form / r2;
        return sum / (tree->dim == 2 ? 2 * G_PI * r2 : 4 * G_PI * r2 * sqrt(r2));
    }
    if (branch->children)
        return sum_winding(tree, branch->children, point, opening) +
               sum_winding(tree, branch->children + 1, point, opening);
    double sum = 0;
    for (uint32_t i = 0; i < branch->count; i++)
        sum += ts_element_winding(&tree->elements[branch->first + i], point);
    return sum;
}

double ts_tree_winding(const TsTree *tree, const double point[3])
{
    double at[3];
    ts_subtract(point, tree->origin, at);
    return sum_winding(tree, 0, at, 4);
}

double ts_tree_winding_to_round(const TsTree *tree, const double point[3])
{
    double at[3];
    ts_subtract(point, tree->origin, at);
    double winding = sum_winding(tree, 0, at, 2);
    return fabs(winding - rint(winding)) > 0.35 ? sum_winding(tree, 0, at, 10) : winding;
}

bool ts_tree_inside(const TsTree *tree, const double point[3])
{
    return fabs(ts_tree_winding_to_round(tree, point)) >= 0.5;
}
