/* What the tiles engine would cost: walks down to a sample of the nodes, and charges each its share
 * of the boxes on the way. */
#include "core/engine/tiles/boxes.h"

#define FEW_PROBES 8
#define MAX_PROBES 64
/* A first look takes only about this many of the sources. */
#define FEW_SOURCES 1000
/* Beside a job cheaper than this, a closer look costs more than it can save. */
#define SMALL_JOB 1.5e7
/* For each source, touching fresh memory for the lists. Only a small job notices. */
#define LIST_COST 250

typedef struct {
    TsBoxes *tree;
    int count;
    bool try_interpolants;
    double thinning; /* how many sources each one in a list stands for */
    /* For each node: the cost if every interpolant that is allowed succeeds, and if none does. */
    double least[MAX_PROBES], most[MAX_PROBES];
} Survey;

typedef struct {
    double least, most;
} Estimate;

static double leaf_cost(const TsProblem *problem, double sources)
{
    static const double by_order[2][3] = {{1, 1.5, 2.1}, {1.1, 1.7, 2.8}};
    double factor = by_order[problem->dim == 3][MAX(problem->order, problem->mean)];
    return TS_LEAF_NODES * (problem->wide ? 25 : factor * problem->kernels->pair_cost) *
           (sources + 9);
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

    double cost = 0, least = INFINITY;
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
        if (level == 0) {
            double share = (ts_boxes_need_double(tree, list, centre) ? 1.8 : 1) / nodes;
            least =
                fmin(least, (survey->thinning > 1 ? 0 : cost) + leaf_cost(problem, fewest) * share);
            cost += leaf_cost(problem, most) * share;
            break;
        }
        if (ts_boxes_worth_interpolating(tree, level, list, centre)) {
            const TsInterpolant *interpolant = tree->levels[level].interpolant;
            cost += ts_interpolant_leaves(interpolant) * leaf_cost(problem, fewest + 20) / nodes;
            least = fmin(least, cost);
            if (survey->try_interpolants &&
                ts_interpolant_try(interpolant, list, centre, NULL, path->scratch))
                break;
        }
        const int *part = tree->levels[level - 1].size;
        cost += (120 + 4 * problem->kernels->pair_cost * fewest) / part[0] / part[1] / part[2];
    }
    survey->most[index] = cost;
    survey->least[index] = fmin(least, cost);
}

static Estimate run_survey(TsBoxes *tree, int count, double thinning, bool try_interpolants)
{
    const TsProblem *problem = tree->problem;
    Survey survey = {tree, count, try_interpolants, thinning, {0}, {0}};
    /* A thinned survey is over before another thread could wake. */
    ts_parallel_for(thinning > 1 ? &(TsTask){.threads = 1} : problem->task, count, probe, &survey);
    double nodes = ts_problem_nodes(problem), output = 3.0 * ts_problem_sum_count(problem) * nodes;
    Estimate estimate = {output, output};
    for (int i = 0; i < count; i++) {
        estimate.least += survey.least[i] * nodes / count;
        estimate.most += survey.most[i] * nodes / count;
    }
    return estimate;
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
    if (ts_problem_nodes(problem) * leaf_cost(problem, count) < rival * TS_LEAF_NODES)
        return true;
    Estimate estimate =
        count > FEW_SOURCES ? first_look(problem) : run_survey(tree, FEW_PROBES, 1, false);
    if (estimate.least > 1.5 * rival || 1.5 * estimate.most < rival)
        return estimate.most < rival;
    if (rival < SMALL_JOB)
        return sqrt(estimate.least * estimate.most) + LIST_COST * count < rival;

    /* Each probe prunes the whole list about twice. Spend a few percent of the rival's time. */
    double affordable = 0.02 * rival / (4000 + 10 * problem->kernels->pair_cost * count);
    estimate = run_survey(tree, FEW_PROBES, 1, true);
    /* A few probes may miss the outline, where most of the work is, but they seldom overshoot. */
    if (affordable > 2 * FEW_PROBES && estimate.most < 2 * rival)
        estimate = run_survey(
            tree, (int)MIN(affordable, 3 * estimate.most < rival ? 2 * FEW_PROBES : MAX_PROBES), 1,
            true);
    return estimate.most < rival;
}
