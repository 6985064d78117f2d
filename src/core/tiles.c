/* The tiles engine. A tree of boxes covers the grid; each box keeps those of its parent's sources
 * that can matter in it, and a leaf sums over what is left. */
#include "core/engine.h"

#include <string.h>

#include "core/fit.h"
#include "core/limit.h"

#define MAX_LEVELS 64
/* Boxes are shared out to threads at the level that has this many, whatever the thread count, so
 * that the result does not depend on it. */
#define MIN_JOBS 48
#define MAX_JOB_NODES 65536
/* Shorter lists are summed faster than they are interpolated. */
#define MIN_FIT_SOURCES 10

typedef struct {
    int size[3];
    TsFit *fit;
} Level;

/* A thread's lists, for the boxes on its current path from the root. */
typedef struct {
    TsList lists[MAX_LEVELS];
    int boxes[MAX_LEVELS][3]; /* the first node of each */
    bool valid[MAX_LEVELS];
    size_t room[MAX_LEVELS], scratch_room;
    float *scratch;
} Path;

typedef struct {
    TsPattern leaf;
    const TsProblem *problem;
    Level levels[MAX_LEVELS]; /* leaves first */
    int top, job_level, jobs[3];
    double budget; /* for the neglected share of φ */
    bool whole;    /* sources and nodes are whole numbers of cells apart */
    Path *paths;
    atomic_bool out_of_memory;
} Tiles;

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

static void build_levels(Tiles *tiles)
{
    const TsProblem *problem = tiles->problem;
    int size[3] = {1, 1, 1}, boxes[3];
    for (int nodes = 1; nodes < TS_LEAF_NODES; nodes *= 2)
        size[shortest_side(problem, size)] *= 2;
    for (int level = 0;; level++) {
        memcpy(tiles->levels[level].size, size, sizeof size);
        size_t count = count_boxes(problem, size, boxes);
        if (level == 0 ||
            (count >= MIN_JOBS && (double)size[0] * size[1] * size[2] <= MAX_JOB_NODES)) {
            tiles->job_level = level;
            memcpy(tiles->jobs, boxes, sizeof boxes);
            if (level > 0 && problem->tau > 0)
                tiles->levels[level].fit = ts_fit_new(problem, size);
        }
        if (count == 1) {
            tiles->top = level;
            return;
        }
        int shortest = shortest_side(problem, size);
        double limit = 1.5 * size[shortest] * problem->step[shortest];
        for (int axis = 0; axis < 3; axis++)
            if (size[axis] < problem->n[axis] && size[axis] * problem->step[axis] < limit)
                size[axis] *= 2;
    }
}

static void tiles_free(Tiles *tiles)
{
    for (int level = 0; level <= tiles->top; level++)
        ts_fit_free(tiles->levels[level].fit);
    for (int worker = 0; worker < ts_task_threads(tiles->problem->task); worker++) {
        for (int level = 0; level <= tiles->top; level++)
            g_free(tiles->paths[worker].lists[level].at[0]);
        g_free(tiles->paths[worker].scratch);
    }
    g_free(tiles->paths);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Tiles, tiles_free)

static void tiles_init(Tiles *tiles, const TsProblem *problem)
{
    *tiles = (Tiles){.problem = problem, .whole = problem->sources->on_nodes};
    tiles->paths = g_new0(Path, ts_task_threads(problem->task));
    if (problem->tau > 0)
        tiles->budget = 0.5 * ts_problem_relative_tolerance(problem);
    build_levels(tiles);
    const int *size = tiles->levels[0].size;
    for (int axis = 0, stride = 1; axis < 3; stride *= size[axis++]) {
        tiles->whole &= problem->step[axis] == rint(problem->step[axis]);
        for (int i = 0; i < TS_LEAF_NODES; i++) {
            int node = i / stride % size[axis];
            tiles->leaf.steps[axis][i] = node - (size[axis] - 1) / 2.0;
            tiles->leaf.cells[axis][i] = tiles->leaf.steps[axis][i] * problem->step[axis];
        }
    }
}

static bool make_room(Tiles *tiles, Path *path, int level, size_t count)
{
    size_t room = count + TS_SOURCE_PADDING;
    TsList *list = &path->lists[level];
    if (room > path->room[level]) {
        room = MIN(2 * room, tiles->problem->sources->count + TS_SOURCE_PADDING);
        g_free(list->at[0]);
        list->at[0] = g_try_new0(double, 3 * room);
        path->room[level] = list->at[0] ? room : 0;
        for (int axis = 1; list->at[0] && axis < 3; axis++)
            list->at[axis] = list->at[0] + axis * room;
    }
    if (level <= tiles->job_level && room > path->scratch_room) {
        g_free(path->scratch);
        path->scratch = g_try_new(float, 4 * room);
        path->scratch_room = path->scratch ? room : 0;
    }
    if (list->at[0] && (path->scratch || level > tiles->job_level))
        return true;
    tiles->out_of_memory = true;
    return false;
}

static void box_centre(const Tiles *tiles, int level, const int first[3], double centre[3])
{
    for (int axis = 0; axis < 3; axis++)
        centre[axis] = first[axis] + (tiles->levels[level].size[axis] - 1) / 2.0;
}

/* The list of the box around `node`, made from its ancestors' where the path lacks it. */
static const TsList *list_at(Tiles *tiles, Path *path, int level, const int node[3])
{
    const TsProblem *problem = tiles->problem;
    const int *size = tiles->levels[level].size;
    int first[3];
    for (int axis = 0; axis < 3; axis++)
        first[axis] = node[axis] & -size[axis];
    if (path->valid[level] && memcmp(first, path->boxes[level], sizeof first) == 0)
        return &path->lists[level];

    const TsSources *sources = problem->sources;
    const TsList all = {{sources->at[0], sources->at[1], sources->at[2]}, sources->count, 0};
    const TsList *parent = level + 1 >= tiles->top && level + 1 > tiles->job_level
                               ? &all
                               : list_at(tiles, path, level + 1, node);
    if (!parent || !make_room(tiles, path, level, parent->count))
        return NULL;
    /* Even if all the parent's sources lay just past the slack, they would weigh no more than this
     * level's part of the budget: a half at the leaves, a quarter above, and so on. */
    double slack = 0, centre[3], half[3];
    if (problem->tau > 0)
        slack = problem->tau * (logf(parent->count / tiles->budget) + (level + 1) * G_LN2);
    box_centre(tiles, level, first, centre);
    for (int axis = 0; axis < 3; axis++)
        half[axis] = centre[axis] - first[axis];
    problem->kernels->prune(problem, parent, centre, half, slack, &path->lists[level]);
    memcpy(path->boxes[level], first, sizeof first);
    path->valid[level] = true;
    return &path->lists[level];
}

static double distance_to_list(const TsProblem *problem, const TsList *list, const double centre[3])
{
    double arm[3] = {0};
    for (int axis = 0; axis < ts_axes(problem->dim); axis++)
        arm[axis] = (centre[axis] - list->at[axis][list->nearest]) * problem->step[axis];
    return ts_length(arm);
}

static bool worth_fitting(const Tiles *tiles, int level, const TsList *list, const double centre[3])
{
    const TsFit *fit = tiles->levels[level].fit;
    return fit && list->count >= MIN_FIT_SOURCES &&
           ts_fit_allowed(fit, distance_to_list(tiles->problem, list, centre));
}

/* Whether float's rounding of r² − R² would show: against τ, or against r beside a source. */
static bool needs_double(const Tiles *tiles, const TsList *list, const double centre[3])
{
    double distance = distance_to_list(tiles->problem, list, centre), corner[3];
    for (int axis = 0; axis < 3; axis++)
        corner[axis] = tiles->leaf.cells[axis][0];
    double radius = ts_length(corner);
    if (tiles->whole && (distance + radius) * radius < 1e6)
        return false;
    return tiles->problem->tau < radius / 200 || distance < 1.3 * radius;
}

static void sum_leaf(const Tiles *tiles, Path *path, const TsList *list, const int first[3],
                     const double centre[3])
{
    const TsProblem *problem = tiles->problem;
    const int *size = tiles->levels[0].size;
    TsLeafSums sums;
    if (problem->tau == 0)
        problem->kernels->nearest(problem, list, centre, &tiles->leaf, &sums);
    else
        problem->kernels->sum(problem, list, centre, &tiles->leaf,
                              needs_double(tiles, list, centre), path->scratch, &sums);

    int count[3];
    for (int axis = 0; axis < 3; axis++)
        count[axis] = MIN(size[axis], problem->n[axis] - first[axis]);
    for (int sum = 0; sum < TS_N_SUMS; sum++) {
        for (int k = 0; problem->out[sum] && k < count[2]; k++) {
            double *to =
                problem->out[sum] + ts_problem_index(problem, first[0], first[1], first[2] + k);
            const double *from = sums.of[sum] + k * size[1] * size[0];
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

static void solve_box(Tiles *tiles, Path *path, int level, const int first[3])
{
    const TsProblem *problem = tiles->problem;
    const TsList *list = list_at(tiles, path, level, first);
    if (!list || ts_task_cancelled(problem->task))
        return;
    double centre[3];
    box_centre(tiles, level, first, centre);
    if (level == 0) {
        sum_leaf(tiles, path, list, first, centre);
        return;
    }
    if (worth_fitting(tiles, level, list, centre) &&
        ts_fit_try(tiles->levels[level].fit, list, centre, first, path->scratch))
        return;

    const int *size = tiles->levels[level].size, *part = tiles->levels[level - 1].size;
    int end[3], child[3];
    for (int axis = 0; axis < 3; axis++)
        end[axis] = MIN(first[axis] + size[axis], problem->n[axis]);
    for (child[2] = first[2]; child[2] < end[2]; child[2] += part[2])
        for (child[1] = first[1]; child[1] < end[1]; child[1] += part[1])
            for (child[0] = first[0]; child[0] < end[0]; child[0] += part[0])
                solve_box(tiles, path, level - 1, child);
}

static size_t job_count(const Tiles *tiles)
{
    return (size_t)tiles->jobs[0] * tiles->jobs[1] * tiles->jobs[2];
}

/* The nodes of a job's box that are on the grid. */
static void job_box(const Tiles *tiles, size_t job, int first[3], int count[3])
{
    const int *size = tiles->levels[tiles->job_level].size;
    for (int axis = 0; axis < 3; job /= tiles->jobs[axis++]) {
        first[axis] = job % tiles->jobs[axis] * size[axis];
        count[axis] = MIN(size[axis], tiles->problem->n[axis] - first[axis]);
    }
}

static void run_job(size_t job, int worker, void *data)
{
    Tiles *tiles = data;
    const TsProblem *problem = tiles->problem;
    int first[3], count[3];
    job_box(tiles, job, first, count);
    solve_box(tiles, &tiles->paths[worker], tiles->job_level, first);
    for (int k = 0; k < count[2]; k++)
        for (int j = 0; j < count[1]; j++)
            ts_problem_finish(
                problem, ts_problem_index(problem, first[0], first[1] + j, first[2] + k), count[0]);
}

bool ts_tiles_run(const TsProblem *problem, GError **error)
{
    g_auto(Tiles) tiles;
    tiles_init(&tiles, problem);
    ts_parallel_stage(problem->task, job_count(&tiles), run_job, &tiles);
    if (tiles.out_of_memory)
        return ts_fail(error, TS_ERROR_LIMIT,
                       _("There is not enough memory for the sources. Use a coarser grid."));
    return ts_task_check(problem->task, error);
}

/* ---- The cost: walk down to a sample of the nodes, and charge each its share of the boxes. ----
 */

#define FEW_PROBES 6
#define MAX_PROBES 96

typedef struct {
    Tiles *tiles;
    int count;
    bool try_fits;
    /* For each node: the cost if every fit that is allowed succeeds, and if none does. */
    double least[MAX_PROBES], most[MAX_PROBES];
} Survey;

static double leaf_cost(const TsProblem *problem, size_t sources)
{
    static const double by_order[2][3] = {{1, 1.5, 2.1}, {1.1, 1.7, 2.8}};
    double factor = by_order[problem->dim == 3][MAX(problem->order, problem->mean)];
    return TS_LEAF_NODES * factor * problem->kernels->pair_cost * (sources + 9);
}

static void probe(size_t index, int worker, void *data)
{
    /* Steps by these fractions spread points evenly over any number of dimensions. */
    static const double strides[3] = {0.7548776662466927, 0.5698402909980532, 0.8191725133961645};
    Survey *survey = data;
    Tiles *tiles = survey->tiles;
    const TsProblem *problem = tiles->problem;
    Path *path = &tiles->paths[worker];
    int node[3], slowest = problem->n[2] > 1 ? 2 : problem->n[1] > 1;
    for (int axis = 0; axis < 3; axis++)
        node[axis] = problem->n[axis] * (axis == slowest ? (index + 0.5) / survey->count
                                                         : fmod(0.3 + index * strides[axis], 1));

    double cost = 0, least = INFINITY;
    for (int level = tiles->job_level; level >= 0; level--) {
        const TsList *list = list_at(tiles, path, level, node);
        if (!list)
            break;
        const int *size = tiles->levels[level].size;
        double centre[3], nodes = (double)size[0] * size[1] * size[2];
        box_centre(tiles, level, path->boxes[level], centre);
        if (level == 0) {
            cost += leaf_cost(problem, list->count) *
                    (needs_double(tiles, list, centre) ? 1.8 : 1) / nodes;
            break;
        }
        if (worth_fitting(tiles, level, list, centre)) {
            const TsFit *fit = tiles->levels[level].fit;
            cost += ts_fit_leaves(fit) * leaf_cost(problem, list->count + 20) / nodes;
            least = fmin(least, cost);
            if (survey->try_fits && ts_fit_try(fit, list, centre, NULL, path->scratch))
                break;
        }
        const int *part = tiles->levels[level - 1].size;
        cost += (60 + 4 * problem->kernels->pair_cost * list->count) / part[0] / part[1] / part[2];
    }
    survey->most[index] = cost;
    survey->least[index] = fmin(least, cost);
}

static double survey_total(const Survey *survey, const double *costs)
{
    const TsProblem *problem = survey->tiles->problem;
    double sum = 0;
    for (int i = 0; i < survey->count; i++)
        sum += costs[i];
    return (sum / survey->count + 1.5 * ts_problem_sum_count(problem)) * ts_problem_nodes(problem);
}

double ts_tiles_cost(const TsProblem *problem, double rival)
{
    double nodes = ts_problem_nodes(problem);
    double unpruned = nodes / TS_LEAF_NODES * leaf_cost(problem, problem->sources->count);
    if (unpruned < rival)
        return unpruned;

    g_auto(Tiles) tiles;
    tiles_init(&tiles, problem);
    Survey survey = {&tiles, FEW_PROBES, false, {0}, {0}};
    ts_parallel_for(problem->task, survey.count, probe, &survey);
    double least = survey_total(&survey, survey.least), most = survey_total(&survey, survey.most);
    /* Each probe prunes the whole list about twice. Spend a few percent of the rival's time. */
    double affordable =
        0.04 * rival / (1000 + 10 * problem->kernels->pair_cost * problem->sources->count);
    if (least < 2 * rival && 3 * most > rival && affordable > 2 * FEW_PROBES) {
        survey.count = (int)MIN(affordable, MAX_PROBES);
        ts_parallel_for(problem->task, survey.count, probe, &survey);
        least = survey_total(&survey, survey.least);
        most = survey_total(&survey, survey.most);
    }
    if (least > rival)
        return least;
    if (most < rival)
        return most;
    survey.try_fits = true;
    ts_parallel_for(problem->task, survey.count, probe, &survey);
    return survey_total(&survey, survey.most);
}
