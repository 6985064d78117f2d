#include "core/query/point-tree.h"

#include <math.h>
#include <string.h>

#include "core/base/limit.h"

#define LEAF_SIZE TS_LONGEST_RUN
/* Below this depth branches are halved by count, which bounds the recursion. */
#define SPATIAL_DEPTH 48

typedef struct {
    uint32_t first, count;
    uint32_t children; /* the first of two, or 0 in a leaf */
} Branch;

struct TsPointTree {
    int dim;
    size_t count;
    double *at; /* one array for each axis, in the order of the leaves */
    GArray *branches;
    GArray *boxes; /* for each branch, the low corner and then the high one */
};

void ts_point_tree_free(TsPointTree *tree)
{
    if (!tree)
        return;
    g_free(tree->at);
    g_array_unref(tree->branches);
    g_array_unref(tree->boxes);
    g_free(tree);
}

static Branch *branch_at(const TsPointTree *tree, uint32_t index)
{
    return &g_array_index(tree->branches, Branch, index);
}

static const double *box_at(const TsPointTree *tree, uint32_t index)
{
    return &g_array_index(tree->boxes, double, (size_t)index * 2 * tree->dim);
}

static void add_branch(TsPointTree *tree, uint32_t first, uint32_t count)
{
    double box[2 * TS_MAX_DIMENSIONS];
    for (int axis = 0; axis < tree->dim; axis++) {
        const double *at = tree->at + axis * tree->count + first;
        double low = INFINITY, high = -INFINITY;
        for (uint32_t i = 0; i < count; i++) {
            low = MIN(low, at[i]);
            high = MAX(high, at[i]);
        }
        box[axis] = low;
        box[tree->dim + axis] = high;
    }
    const Branch branch = {first, count, 0};
    g_array_append_val(tree->branches, branch);
    g_array_append_vals(tree->boxes, box, 2 * tree->dim);
}

/* Moves the points in the lower half of the longest side to the front, and returns their count. */
static uint32_t partition(TsPointTree *tree, uint32_t index)
{
    const Branch *branch = branch_at(tree, index);
    const double *low = box_at(tree, index), *high = low + tree->dim;
    int longest = 0;
    for (int axis = 1; axis < tree->dim; axis++)
        if (high[axis] - low[axis] > high[longest] - low[longest])
            longest = axis;
    double middle = (low[longest] + high[longest]) / 2, *at = tree->at + branch->first;
    const double *key = at + longest * tree->count;
    uint32_t lower = 0, upper = branch->count;
    for (;;) {
        while (lower < upper && key[lower] < middle)
            lower++;
        while (lower < upper && key[upper - 1] >= middle)
            upper--;
        if (lower == upper)
            return lower;
        for (int axis = 0; axis < tree->dim; axis++) {
            double *row = at + axis * tree->count, held = row[lower];
            row[lower] = row[upper - 1];
            row[upper - 1] = held;
        }
    }
}

static void divide(TsPointTree *tree, uint32_t index, int depth, TsTask *task)
{
    Branch branch = *branch_at(tree, index);
    if (branch.count <= LEAF_SIZE || ts_task_cancelled(task))
        return;
    uint32_t lower = depth < SPATIAL_DEPTH ? partition(tree, index) : 0;
    if (lower == 0 || lower == branch.count)
        lower = branch.count / 2;
    uint32_t children = branch_at(tree, index)->children = tree->branches->len;
    add_branch(tree, branch.first, lower);
    add_branch(tree, branch.first + lower, branch.count - lower);
    divide(tree, children, depth + 1, task);
    divide(tree, children + 1, depth + 1, task);
}

TsPointTree *ts_point_tree_new(int dim, const double *points, size_t pitch, size_t count,
                               TsTask *task, GError **error)
{
    /* The boxes take about half as much again. */
    double *at = ts_check_memory(12.0 * dim * count, error)
                     ? ts_alloc0(dim * count + TS_MOST_DOUBLES, sizeof *at, error)
                     : NULL;
    if (!at)
        return NULL;
    for (size_t i = 0; i < count; i++)
        for (int axis = 0; axis < dim; axis++)
            at[axis * count + i] = points[i * pitch + axis];
    TsPointTree *tree = g_new(TsPointTree, 1);
    *tree = (TsPointTree){dim, count, at, g_array_new(FALSE, FALSE, sizeof(Branch)),
                          g_array_new(FALSE, FALSE, sizeof(double))};
    add_branch(tree, 0, (uint32_t)count);
    divide(tree, 0, 0, task);
    if (ts_task_check(task, error))
        return tree;
    ts_point_tree_free(tree);
    return NULL;
}

/* A walk over the leaves within `reach2` of a point, the nearer ones first. */
typedef struct Walk Walk;

struct Walk {
    const TsPointTree *tree;
    const double *point;
    double reach2;
    void (*visit)(Walk *walk, const Branch *leaf);

    uint32_t nearest;

    const TsPointSumming *summing;
    double phi, phi_of_reach;
    TsPointRun *run;
    TsPointSums *sums;
};

static double square_to_box(const Walk *walk, uint32_t index)
{
    int dim = walk->tree->dim;
    const double *box = box_at(walk->tree, index);
    double square = 0;
    for (int axis = 0; axis < dim; axis++) {
        double gap = MAX(box[axis] - walk->point[axis], walk->point[axis] - box[dim + axis]);
        gap = (gap + fabs(gap)) / 2;
        square += gap * gap;
    }
    return square;
}

static void walk_down(Walk *walk, uint32_t index)
{
    const TsPointTree *tree = walk->tree;
    const Branch *branch = branch_at(tree, index);
    if (branch->children) {
        double squares[2] = {square_to_box(walk, branch->children),
                             square_to_box(walk, branch->children + 1)};
        for (int turn = 0, side = squares[1] < squares[0]; turn < 2; turn++, side = !side)
            if (squares[side] <= walk->reach2)
                walk_down(walk, branch->children + side);
        return;
    }
    walk->visit(walk, branch);
}

static void keep_nearest(Walk *walk, const Branch *leaf)
{
    const TsPointTree *tree = walk->tree;
    double squares[LEAF_SIZE] = {0};
    for (int axis = 0; axis < tree->dim; axis++) {
        const double *at = tree->at + axis * tree->count + leaf->first;
        for (uint32_t i = 0; i < leaf->count; i++)
            squares[i] += (walk->point[axis] - at[i]) * (walk->point[axis] - at[i]);
    }
    for (uint32_t i = 0; i < leaf->count; i++) {
        if (squares[i] < walk->reach2) {
            walk->reach2 = squares[i];
            walk->nearest = leaf->first + i;
        }
    }
}

double ts_point_tree_nearest(const TsPointTree *tree, const double *point, double *nearest)
{
    Walk walk = {tree, point, INFINITY, .visit = keep_nearest};
    walk_down(&walk, 0);
    for (int axis = 0; axis < tree->dim; axis++)
        nearest[axis] = tree->at[axis * tree->count + walk.nearest];
    return sqrt(walk.reach2);
}

/* All the sources beyond the reach together weigh less than the tolerance allows, and φ only grows.
 */
static void shorten_reach(Walk *walk)
{
    const TsPointSumming *summing = walk->summing;
    double reach =
        walk->run->least * (1 + 1e-15) +
        summing->tau * log((double)walk->tree->count / (summing->tolerance * walk->phi_of_reach));
    walk->reach2 = reach * reach;
}

/* Its lower half. */
static void add_hessian(Walk *walk, const Branch *leaf)
{
    const TsPointRun *run = walk->run;
    int dim = MIN(run->dim, 3);
    for (uint32_t i = 0; i < leaf->count; i++) {
        double inverse = run->radii[i] > run->coincident ? 1 / run->radii[i] : 0, unit[3];
        for (int a = 0; a < dim; a++) {
            unit[a] = (run->point[a] - run->at[a * run->pitch + leaf->first + i]) * inverse;
            for (int b = 0; b <= a; b++)
                walk->sums->hessian[a][b] +=
                    run->weights[i] *
                    ((a == b) * inverse - unit[a] * unit[b] * (inverse + run->rate));
        }
    }
}

static void add_leaf(Walk *walk, const Branch *leaf)
{
    walk->phi += walk->summing->kernels->weigh_run(walk->run, leaf->first, (int)leaf->count);
    if (walk->summing->order > 1)
        add_hessian(walk, leaf);
    if (walk->phi > 1.5 * walk->phi_of_reach) {
        walk->phi_of_reach = walk->phi;
        shorten_reach(walk);
    }
}

static double total(const double parts[TS_MOST_DOUBLES])
{
    double sum = 0;
    for (int i = 0; i < TS_MOST_DOUBLES; i++)
        sum += parts[i];
    return sum;
}

void ts_point_tree_sum(const TsPointTree *tree, const TsPointSumming *summing, const double *point,
                       double least, TsPointSums *sums)
{
    /* The kernel may round the nearest source's radius upward, and it must still weigh 1. */
    TsPointRun run = {
        tree->dim, summing->order,      tree->at,         tree->count,
        point,     least * (1 + 1e-14), 1 / summing->tau, .coincident = summing->coincident};
    memset(sums->hessian, 0, sizeof sums->hessian);
    Walk walk = {tree,        point,       .visit = add_leaf, .summing = summing, .phi_of_reach = 1,
                 .run = &run, .sums = sums};
    shorten_reach(&walk);
    walk_down(&walk, 0);

    sums->smooth = least - summing->tau * log(walk.phi);
    sums->mean = total(run.moment) / walk.phi;
    for (int axis = 0; axis < tree->dim; axis++)
        sums->gradient[axis] = total(run.gradient[axis]) / walk.phi;
    for (int a = 0; summing->order > 1 && a < MIN(tree->dim, 3); a++)
        for (int b = 0; b <= a; b++)
            sums->hessian[b][a] = sums->hessian[a][b] =
                sums->hessian[a][b] / walk.phi +
                sums->gradient[a] * sums->gradient[b] / summing->tau;
}
