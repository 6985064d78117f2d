/* What the tiles engine would cost: walks down to a sample of the nodes, and charges each its share
 * of the boxes on the way. */
#include "core/engine/tiles/boxes.h"

#define FEW_PROBES 8
#define MAX_PROBES 64
/* A first look takes only about this many of the sources. */
#define FEW_SOURCES 1000
/* Beside a job cheaper than this, a closer look costs more than it can save. */
#define SMALL_JOB 1.5e7
/* Starting a box's pruning takes as long as this many sources do. */
#define BOX_IN_SOURCES 60
/* And making an interpolant's coefficients, as long as this many sources at its samples. */
#define INTERPOLANT_IN_SOURCES 20

typedef struct {
    TsBoxes *tree;
    int count;
    bool try_interpolants;
    double thinning; /* how many sources each one in a list stands for */
    /* For each node: the price if every interpolant that is allowed succeeds, and the work if none
     * does. */
    double least[MAX_PROBES];
    TsWork most[MAX_PROBES];
} Survey;

typedef struct {
    double least, most;
    TsWork work; /* that `most` is the price of */
} Estimate;

static double price(const TsProblem *problem, const TsWork *work)
{
    return ts_work_price(work, problem->kernels->prices);
}

/* The work of summing at one point. */
static TsWork sum_work(const TsProblem *problem, double sources, bool in_double)
{
    if (problem->wide)
        return (TsWork){{[TS_WORK_DIRECT_TERM] = sources}};
    /* M and the gradient are always summed together. */
    double sums = ts_problem_sum_count(problem);
    sums = sums > 1 ? MAX(sums + !problem->mean, 2 + problem->dim) : 1;
    return (TsWork){{[TS_WORK_TERM] = sources,
                     [TS_WORK_TERM_SUM] = sources * (sums - 1),
                     [TS_WORK_TERM_IN_DOUBLE] = in_double ? sources : 0,
                     [TS_WORK_LEAF_SUM] = sums}};
}

static TsWork table_work(const TsProblem *problem, double sources)
{
    return (TsWork){{[TS_WORK_TABLE_ROWS] = sources / TS_LEAF_NODES,
                     [TS_WORK_TABLE_GRADIENT] = problem->order * sources / TS_LEAF_NODES}};
}

static void probe(size_t index, int worker, void *data)
{
    /* Steps by these fractions spread points evenly over any number of dimensions. */
    static const double strides[3] = {0.7548776662466927, 0.5698402909980532, 0.8191725133961645};
    Survey *survey = data;
    TsBoxes *tree = survey->tree;
    const TsProblem *problem = tree->problem;
    TsBoxPath *path = &tree->paths[worker];
    int node[3], slowest = problem->n[2] > 1 ? 2 : problem->n[1] > 1;
    for (int axis = 0; axis < 3; axis++)
        node[axis] = problem->n[axis] * (axis == slowest ? (index + 0.5) / survey->count
                                                         : fmod(0.3 + index * strides[axis], 1));

    TsWork *work = &survey->most[index];
    double least = INFINITY;
    for (int level = tree->job_level; level >= 0; level--) {
        const TsList *list = ts_boxes_list(tree, path, level, node);
        if (!list)
            break;
        const int *size = tree->levels[level].size;
        double centre[3], nodes = (double)size[0] * size[1] * size[2];
        /* However thin the sources, a box keeps its nearest few, so those stand for no others. */
        double most = list->count * survey->thinning;
        double fewest = fmax(most - 4 * (survey->thinning - 1), list->count);
        ts_boxes_centre(tree, level, path->boxes[level], centre);
        bool in_table = level <= 1 && ts_boxes_in_table(tree, level, list, centre);
        if (level == 0 || in_table) {
            bool in_double = !in_table && ts_boxes_need_double(tree, list, centre);
            TsWork each[2];
            for (int i = 0; i < 2; i++)
                each[i] = in_table ? table_work(problem, i ? most : fewest)
                                   : sum_work(problem, i ? most : fewest, in_double);
            least = fmin(least, (survey->thinning > 1 ? 0 : price(problem, work)) +
                                    price(problem, &each[0]));
            ts_work_add(work, &each[1], 1);
            break;
        }
        if (ts_boxes_worth_interpolating(tree, level, list, centre)) {
            const TsInterpolant *interpolant = tree->levels[level].interpolant;
            TsWork sample = sum_work(problem, fewest + INTERPOLANT_IN_SOURCES, false);
            ts_work_add(work, &sample, ts_interpolant_leaves(interpolant) * TS_LEAF_NODES / nodes);
            least = fmin(least, price(problem, work));
            if (survey->try_interpolants &&
                ts_interpolant_try(interpolant, list, centre, NULL, path->scratch))
                break;
        }
        const int *part = tree->levels[level - 1].size;
        work->of[TS_WORK_PRUNE] += (BOX_IN_SOURCES + fewest) / part[0] / part[1] / part[2];
    }
    survey->least[index] = fmin(least, price(problem, work));
}

static Estimate run_survey(TsBoxes *tree, int count, double thinning, bool try_interpolants)
{
    const TsProblem *problem = tree->problem;
    Survey survey = {tree, count, try_interpolants, .thinning = thinning};
    /* A thinned survey is over before another thread could wake. */
    ts_parallel_for(thinning > 1 ? &(TsTask){.threads = 1} : problem->task, count, probe, &survey);
    double nodes = ts_problem_nodes(problem);
    Estimate estimate = {.work.of[TS_WORK_TILES_OUTPUT] = ts_problem_sum_count(problem) * nodes};
    /* Each level above the jobs goes over all the sources a few times. */
    estimate.work.of[TS_WORK_PRUNE] = thinning * problem->sources->count * (2 << problem->dim) *
                                      (tree->top - tree->job_level + 1);
    estimate.least = price(problem, &estimate.work);
    for (int i = 0; i < count; i++) {
        estimate.least += survey.least[i] * nodes / count;
        ts_work_add(&estimate.work, &survey.most[i], nodes / count);
    }
    estimate.most = price(problem, &estimate.work);
    return estimate;
}

TsWork ts_tiles_work(TsBoxes *tree)
{
    return run_survey(tree, MAX_PROBES, 1, true).work;
}

/* Pruning every source takes a good share of the job itself, so this may spare a closer look. */
static Estimate first_look(const TsProblem *problem)
{
    const TsSources *sources = problem->sources;
    double at[3][FEW_SOURCES + TS_SOURCE_PADDING] = {0};
    for (size_t k = 0; k < FEW_SOURCES; k++)
        for (int axis = 0; axis < 3; axis++)
            at[axis][k] = sources->at[axis][k * sources->count / FEW_SOURCES];
    TsSources few = {FEW_SOURCES, {at[0], at[1], at[2]}, sources->bounds, sources->on_nodes};
    TsProblem thinned = *problem;
    thinned.sources = &few;
    g_auto(TsBoxes) tree;
    ts_boxes_init(&tree, &thinned);
    return run_survey(&tree, 2 * FEW_PROBES, (double)sources->count / FEW_SOURCES, false);
}

bool ts_tiles_cheaper(TsBoxes *tree, double rival)
{
    const TsProblem *problem = tree->problem;
    double count = problem->sources->count;
    TsWork unpruned = sum_work(problem, count, false);
    if (ts_problem_nodes(problem) * price(problem, &unpruned) < rival)
        return true;
    Estimate estimate =
        count > FEW_SOURCES ? first_look(problem) : run_survey(tree, FEW_PROBES, 1, false);
    if (estimate.least > 1.5 * rival || 1.5 * estimate.most < rival)
        return estimate.most < rival;
    if (rival < SMALL_JOB)
        return sqrt(estimate.least * estimate.most) < rival;

    /* Each probe prunes the whole list about twice. Spend a few percent of the rival's time. */
    TsWork one_probe = {{[TS_WORK_PRUNE] = 2000 + 3 * count}};
    double affordable = 0.02 * rival / price(problem, &one_probe);
    estimate = run_survey(tree, FEW_PROBES, 1, true);
    /* A few probes may miss the outline, where most of the work is, but they seldom overshoot. */
    if (affordable > 2 * FEW_PROBES && estimate.most < 2 * rival)
        estimate = run_survey(
            tree, (int)MIN(affordable, 3 * estimate.most < rival ? 2 * FEW_PROBES : MAX_PROBES), 1,
            true);
    return estimate.most < rival;
}
