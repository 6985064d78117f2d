/* The tiles engine: fills each box by interpolation if it can, and else by its leaves' sums. */
#include "core/engine/tiles/boxes.h"

#include <string.h>

#include "core/base/limit.h"

static void write_leaf(const TsBoxes *tree, const TsLeafSums *sums, const int first[3])
{
    const TsProblem *problem = tree->problem;
    const int *size = tree->levels[0].size;
    int count[3];
    for (int axis = 0; axis < 3; axis++)
        count[axis] = MIN(size[axis], problem->n[axis] - first[axis]);
    for (int sum = 0; sum < TS_N_SUMS; sum++) {
        for (int k = 0; problem->out[sum] && k < count[2]; k++) {
            double *to =
                problem->out[sum] + ts_problem_index(problem, first[0], first[1], first[2] + k);
            const double *from = sums->of[sum] + k * size[1] * size[0];
            for (int j = 0; j < count[1]; j++, to += problem->n[0], from += size[0]) {
                /* Constant sizes become plain moves. */
                if (count[0] == 8)
                    memcpy(to, from, 8 * sizeof *to);
                else if (count[0] == 4)
                    memcpy(to, from, 4 * sizeof *to);
                else
                    memcpy(to, from, count[0] * sizeof *to);
            }
        }
    }
}

static void sum_leaf(const TsBoxes *tree, TsBoxPath *path, const TsList *list, const int first[3],
                     const double centre[3])
{
    const TsProblem *problem = tree->problem;
    TsLeafSums sums;
    if (problem->tau == 0)
        problem->kernels->nearest(problem, list, centre, &tree->leaf, &sums);
    else
        problem->kernels->sum(problem, list, centre, &tree->leaf,
                              ts_boxes_need_double(tree, list, centre), path->scratch, &sums);
    write_leaf(tree, &sums, first);
}

/* A term from the table costs less than pruning it would, so a box's leaves share its list. */
static void sum_from_table(const TsBoxes *tree, TsBoxPath *path, int level, const TsList *list,
                           const int first[3])
{
    const TsProblem *problem = tree->problem;
    const int *size = tree->levels[level].size;
    double slack = ts_boxes_slack(tree, 0, list->count);
    int end[2] = {MIN(first[0] + size[0], problem->n[0]), MIN(first[1] + size[1], problem->n[1])};
    int leaf[3] = {0};
    for (leaf[1] = first[1]; leaf[1] < end[1]; leaf[1] += TS_TABLE_SIDE) {
        for (leaf[0] = first[0]; leaf[0] < end[0]; leaf[0] += TS_TABLE_SIDE) {
            TsLeafSums sums;
            problem->kernels->sum_rows(problem, &tree->table, list, leaf, slack, path->scratch,
                                       &sums);
            write_leaf(tree, &sums, leaf);
        }
    }
}

static void solve_box(TsBoxes *tree, TsBoxPath *path, int level, const int first[3])
{
    const TsProblem *problem = tree->problem;
    const TsList *list = ts_boxes_list(tree, path, level, first);
    if (!list || ts_task_cancelled(problem->task))
        return;
    double centre[3];
    ts_boxes_centre(tree, level, first, centre);
    if (level <= 1 && ts_boxes_in_table(tree, level, list, centre)) {
        sum_from_table(tree, path, level, list, first);
        return;
    }
    if (level == 0) {
        sum_leaf(tree, path, list, first, centre);
        return;
    }
    if (ts_boxes_worth_interpolating(tree, level, list, centre) &&
        ts_interpolant_try(tree->levels[level].interpolant, list, centre, first, path->scratch))
        return;

    const int *size = tree->levels[level].size, *part = tree->levels[level - 1].size;
    int end[3], child[3];
    for (int axis = 0; axis < 3; axis++)
        end[axis] = MIN(first[axis] + size[axis], problem->n[axis]);
    for (child[2] = first[2]; child[2] < end[2]; child[2] += part[2])
        for (child[1] = first[1]; child[1] < end[1]; child[1] += part[1])
            for (child[0] = first[0]; child[0] < end[0]; child[0] += part[0])
                solve_box(tree, path, level - 1, child);
}

static size_t job_count(const TsBoxes *tree)
{
    return (size_t)tree->jobs[0] * tree->jobs[1] * tree->jobs[2];
}

/* The nodes of a job's box that are on the grid. */
static void job_box(const TsBoxes *tree, size_t job, int first[3], int count[3])
{
    const int *size = tree->levels[tree->job_level].size;
    for (int axis = 0; axis < 3; job /= tree->jobs[axis++]) {
        first[axis] = job % tree->jobs[axis] * size[axis];
        count[axis] = MIN(size[axis], tree->problem->n[axis] - first[axis]);
    }
}

static void run_job(size_t job, int worker, void *data)
{
    TsBoxes *tree = data;
    const TsProblem *problem = tree->problem;
    int first[3], count[3];
    job_box(tree, job, first, count);
    solve_box(tree, &tree->paths[worker], tree->job_level, first);
    for (int k = 0; k < count[2]; k++)
        for (int j = 0; j < count[1]; j++)
            ts_problem_finish(
                problem, ts_problem_index(problem, first[0], first[1] + j, first[2] + k), count[0]);
}

static void tabulate_rows(size_t start, size_t end, void *data)
{
    const TsBoxes *tree = data;
    for (size_t row = start; row < end; row++)
        tree->problem->kernels->tabulate(tree->problem, &tree->table, (int)row);
}

static bool fill_table(TsBoxes *tree, GError **error)
{
    TsTermTable *table = &tree->table;
    size_t rows = 2 * (size_t)table->reach + 1, count = rows * table->pitch;
    if (!(table->weights = ts_alloc(count, (1 + tree->problem->order) * sizeof(float), error)))
        return false;
    table->inverses = tree->problem->order > 0 ? (float *)(table->weights + count) : NULL;
    ts_parallel_ranges(tree->problem->task, rows, 128, tabulate_rows, tree);
    return ts_task_check(tree->problem->task, error);
}

bool ts_tiles_run(TsBoxes *tree, GError **error)
{
    const TsProblem *problem = tree->problem;
    if (tree->table.reach > 0 && !fill_table(tree, error))
        return false;
    ts_parallel_stage(problem->task, job_count(tree), run_job, tree);
    if (tree->out_of_memory)
        return ts_fail(error, TS_ERROR_LIMIT,
                       _("There is not enough memory for the sources. Use a coarser grid."));
    return ts_task_check(problem->task, error);
}
