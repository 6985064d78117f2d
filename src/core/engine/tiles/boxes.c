#include "core/engine/tiles/boxes.h"

#include <string.h>

/* Boxes are shared out to threads at the level that has this many, whatever the thread count, so
 * that the result does not depend on it. */
#define MIN_JOBS 48
#define MAX_JOB_NODES 65536
/* Shorter lists are summed faster than they are interpolated. */
#define MIN_INTERPOLATED_SOURCES 10
/* So are boxes of fewer nodes, where the table reaches. */
#define MIN_INTERPOLATED_OVER_TABLE 4096
/* In steps. Farther away, interpolation does as well. */
#define MAX_TABLE_REACH 320
/* Above this, float's rounding of the sum would show in S. */
#define MAX_TABLE_TAU 12
/* The terms of a leaf must lie within 2 to the power of plus or minus this. */
#define TABLE_OCTAVES 105

static size_t count_boxes(const TsProblem *problem, const int size[3], int boxes[3])
{
    for (int axis = 0; axis < 3; axis++)
        boxes[axis] = (problem->n[axis] + size[axis] - 1) / size[axis];
    return (size_t)boxes[0] * boxes[1] * boxes[2];
}

/* The shortest side that can still grow, or else x. */
static int shortest_side(const TsProblem *problem, const int size[3])
{
    int shortest = -1;
    for (int axis = 0; axis < 3; axis++)
        if (size[axis] < problem->n[axis] &&
            (shortest < 0 ||
             size[axis] * problem->step[axis] < 0.99 * size[shortest] * problem->step[shortest]))
            shortest = axis;
    return MAX(shortest, 0);
}

static void build_levels(TsBoxes *tree)
{
    const TsProblem *problem = tree->problem;
    int size[3] = {1, 1, 1}, boxes[3];
    for (int nodes = 1; nodes < TS_LEAF_NODES; nodes *= 2)
        size[shortest_side(problem, size)] *= 2;
    for (int level = 0;; level++) {
        memcpy(tree->levels[level].size, size, sizeof size);
        size_t count = count_boxes(problem, size, boxes);
        if (level == 0 ||
            (count >= MIN_JOBS && (double)size[0] * size[1] * size[2] <= MAX_JOB_NODES)) {
            tree->job_level = level;
            memcpy(tree->jobs, boxes, sizeof boxes);
            if (level > 0 && problem->tau > 0)
                tree->levels[level].interpolant = ts_interpolant_new(problem, size);
        }
        if (count == 1) {
            tree->top = level;
            return;
        }
        int shortest = shortest_side(problem, size);
        double limit = 1.5 * size[shortest] * problem->step[shortest];
        for (int axis = 0; axis < 3; axis++)
            if (size[axis] < problem->n[axis] && size[axis] * problem->step[axis] < limit)
                size[axis] *= 2;
    }
}

void ts_boxes_clear(TsBoxes *tree)
{
    for (int level = 0; level <= tree->top; level++)
        ts_interpolant_free(tree->levels[level].interpolant);
    for (int worker = 0; worker < ts_task_threads(tree->problem->task); worker++) {
        for (int level = 0; level <= tree->top; level++)
            g_free(tree->paths[worker].lists[level].at[0]);
        g_free(tree->paths[worker].scratch);
    }
    g_free(tree->paths);
    g_free(tree->table.weights);
}

double ts_boxes_slack(const TsBoxes *tree, int level, size_t count)
{
    /* Even if all the sources lay just past the slack, they would weigh no more than this level's
     * part of the budget: a half at the leaves, a quarter above, and so on. */
    double tau = tree->problem->tau;
    return tau > 0 ? tau * (logf(count / tree->budget) + (level + 1) * G_LN2) : 0;
}

static void plan_table(TsBoxes *tree)
{
    const TsProblem *problem = tree->problem;
    const TsSources *sources = problem->sources;
    const int *size = tree->levels[0].size;
    double radius = hypot(problem->step[0], problem->step[1]) * (TS_TABLE_SIDE - 1) / 2;
    if (problem->dim != 2 || !sources->on_nodes || problem->order > 1 || problem->mean ||
        size[0] != TS_TABLE_SIDE || size[1] != TS_TABLE_SIDE || problem->tau > MAX_TABLE_TAU ||
        2 * radius + ts_boxes_slack(tree, 0, sources->count) > TABLE_OCTAVES * G_LN2 * problem->tau)
        return;
    /* A table with as many entries as a third of the nodes costs little beside them. */
    double reach = fmin(0.29 * sqrt(ts_problem_nodes(problem)) + 40, MAX_TABLE_REACH);
    tree->table.reach = (int)reach;
    tree->table.pitch = (2 * (int)reach + 16) / 16 * 16 | 16; /* an odd number of cache lines */
    tree->table.leaf_radius = radius;
}

void ts_boxes_init(TsBoxes *tree, const TsProblem *problem)
{
    *tree = (TsBoxes){.problem = problem, .whole = problem->sources->on_nodes};
    tree->paths = g_new0(TsBoxPath, ts_task_threads(problem->task));
    if (problem->tau > 0)
        tree->budget = 0.5 * ts_problem_relative_tolerance(problem);
    build_levels(tree);
    plan_table(tree);
    const int *size = tree->levels[0].size;
    for (int axis = 0, stride = 1; axis < 3; stride *= size[axis++]) {
        tree->whole &= problem->step[axis] == rint(problem->step[axis]);
        for (int i = 0; i < TS_LEAF_NODES; i++) {
            int node = i / stride % size[axis];
            tree->leaf.steps[axis][i] = node - (size[axis] - 1) / 2.0;
            tree->leaf.cells[axis][i] = tree->leaf.steps[axis][i] * problem->step[axis];
        }
    }
}

static bool make_room(TsBoxes *tree, TsBoxPath *path, int level, size_t count)
{
    size_t room = count + TS_SOURCE_PADDING;
    TsList *list = &path->lists[level];
    if (room > path->room[level]) {
        room = MIN(2 * room, tree->problem->sources->count + TS_SOURCE_PADDING);
        g_free(list->at[0]);
        list->at[0] = g_try_new(double, 3 * room);
        path->room[level] = list->at[0] ? room : 0;
        for (int axis = 1; list->at[0] && axis < 3; axis++)
            list->at[axis] = list->at[0] + axis * room;
    }
    if (level <= tree->job_level && room > path->scratch_room) {
        g_free(path->scratch);
        path->scratch = g_try_new(float, 4 * room);
        path->scratch_room = path->scratch ? room : 0;
    }
    if (list->at[0] && (path->scratch || level > tree->job_level))
        return true;
    tree->out_of_memory = true;
    return false;
}

void ts_boxes_centre(const TsBoxes *tree, int level, const int first[3], double centre[3])
{
    for (int axis = 0; axis < 3; axis++)
        centre[axis] = first[axis] + (tree->levels[level].size[axis] - 1) / 2.0;
}

const TsList *ts_boxes_list(TsBoxes *tree, TsBoxPath *path, int level, const int node[3])
{
    const TsProblem *problem = tree->problem;
    const int *size = tree->levels[level].size;
    int first[3];
    for (int axis = 0; axis < 3; axis++)
        first[axis] = node[axis] & -size[axis];
    if (path->valid[level] && memcmp(first, path->boxes[level], sizeof first) == 0)
        return &path->lists[level];

    const TsSources *sources = problem->sources;
    const TsList all = {{sources->at[0], sources->at[1], sources->at[2]}, sources->count, 0};
    const TsList *parent = level + 1 >= tree->top && level + 1 > tree->job_level
                               ? &all
                               : ts_boxes_list(tree, path, level + 1, node);
    if (!parent || !make_room(tree, path, level, parent->count))
        return NULL;
    double slack = ts_boxes_slack(tree, level, parent->count), centre[3], half[3];
    ts_boxes_centre(tree, level, first, centre);
    for (int axis = 0; axis < 3; axis++)
        half[axis] = centre[axis] - first[axis];
    problem->kernels->prune(problem, parent, centre, half, slack, &path->lists[level]);
    memcpy(path->boxes[level], first, sizeof first);
    path->valid[level] = true;
    return &path->lists[level];
}

static double distance_to_list(const TsProblem *problem, const TsList *list, const double centre[3])
{
    double arm[3];
    for (int axis = 0; axis < 3; axis++)
        arm[axis] = axis < problem->dim
                        ? (centre[axis] - list->at[axis][list->nearest]) * problem->step[axis]
                        : 0;
    return ts_length(arm);
}

bool ts_boxes_in_table(const TsBoxes *tree, int level, const TsList *list, const double centre[3])
{
    const TsProblem *problem = tree->problem;
    const int *size = tree->levels[level].size;
    if (tree->table.reach == 0)
        return false;
    double width = size[0] * problem->step[0], height = size[1] * problem->step[1];
    return distance_to_list(problem, list, centre) + sqrt(width * width + height * height) / 2 +
               3 * tree->table.leaf_radius + ts_boxes_slack(tree, 0, list->count) <
           tree->table.reach * MIN(problem->step[0], problem->step[1]);
}

bool ts_boxes_worth_interpolating(const TsBoxes *tree, int level, const TsList *list,
                                  const double centre[3])
{
    const TsInterpolant *interpolant = tree->levels[level].interpolant;
    const int *size = tree->levels[level].size;
    return interpolant && list->count >= MIN_INTERPOLATED_SOURCES &&
           (size[0] * size[1] >= MIN_INTERPOLATED_OVER_TABLE ||
            !ts_boxes_in_table(tree, level, list, centre)) &&
           ts_interpolant_allowed(interpolant, distance_to_list(tree->problem, list, centre));
}

bool ts_boxes_need_double(const TsBoxes *tree, const TsList *list, const double centre[3])
{
    double distance = distance_to_list(tree->problem, list, centre), corner[3];
    for (int axis = 0; axis < 3; axis++)
        corner[axis] = tree->leaf.cells[axis][0];
    double radius = ts_length(corner);
    if (tree->whole && (distance + radius) * radius < 1e6)
        return false;
    return tree->problem->tau < radius / 200 || distance < 1.3 * radius;
}
