#include "core/engine/tiles/interpolant.h"

#include <string.h>

#define P TS_FIT_POINTS
/* The share of the contract that the last coefficients may add up to. */
#define TAIL_SHARE 0.35

typedef struct {
    _Alignas(64) double at[P][P][P]; /* z, y, x */
} Cube;

struct TsFit {
    TsPattern patterns[P];
    const TsProblem *problem;
    int size[3], points[3], leaves;
    double widest, corner;       /* half the longest side and half the diagonal, in cells */
    int slots[P][TS_LEAF_NODES]; /* where each sample goes in a cube */
    double analysis[P][P];       /* [point][degree] */
    double synthesis[P][P];      /* its transpose */
    double *basis[3];            /* x: [degree][node]; y and z: [node][degree] */
};

/* The extrema of a Chebyshev polynomial include the ends, so the box's corners are sampled. */
static double lobatto_point(int index)
{
    return cos(G_PI * index / (P - 1));
}

static void tabulate(TsFit *fit)
{
    for (int point = 0; point < P; point++) {
        for (int degree = 0; degree < P; degree++) {
            double halves = (point % (P - 1) ? 1 : 0.5) * (degree % (P - 1) ? 1 : 0.5);
            fit->analysis[point][degree] = fit->synthesis[degree][point] =
                2 * halves * lobatto_point(point * degree) / (P - 1);
        }
    }
    for (int axis = 0; axis < 3; axis++) {
        int size = fit->size[axis];
        fit->basis[axis] = g_new(double, (size_t)P *size);
        for (int node = 0; node < size; node++) {
            double x = size > 1 ? 2.0 * node / (size - 1) - 1 : 0, before = x, value = 1;
            for (int degree = 0; degree < P; degree++) {
                fit->basis[axis][axis == 0 ? degree * size + node : node * P + degree] = value;
                double next = 2 * x * value - before;
                before = value;
                value = next;
            }
        }
    }
}

static void place_samples(TsFit *fit)
{
    double points[P];
    for (int i = 0; i < P; i++)
        points[i] = lobatto_point(i);
    for (int sample = 0; sample < fit->leaves * TS_LEAF_NODES; sample++) {
        int leaf = sample / TS_LEAF_NODES, i = sample % TS_LEAF_NODES, rest = sample, slot = 0;
        for (int axis = 0, stride = 1; axis < 3; axis++, stride *= P) {
            int index = rest % fit->points[axis];
            rest /= fit->points[axis];
            slot += index * stride;
            double steps = points[index] * (fit->size[axis] - 1) / 2;
            fit->patterns[leaf].steps[axis][i] = steps;
            fit->patterns[leaf].cells[axis][i] = steps * fit->problem->step[axis];
        }
        fit->slots[leaf][i] = slot;
    }
}

TsFit *ts_fit_new(const TsProblem *problem, const int size[3])
{
    int samples = 1;
    for (int axis = 0; axis < 3; axis++) {
        if (size[axis] > 1 && size[axis] < P)
            return NULL;
        samples *= size[axis] > 1 ? P : 1;
    }
    if (samples < TS_LEAF_NODES || (double)size[0] * size[1] * size[2] < 4 * samples)
        return NULL;

    TsFit *fit = g_aligned_alloc0(1, sizeof *fit, 64);
    fit->problem = problem;
    fit->leaves = samples / TS_LEAF_NODES;
    double half[3];
    for (int axis = 0; axis < 3; axis++) {
        fit->size[axis] = size[axis];
        fit->points[axis] = size[axis] > 1 ? P : 1;
        half[axis] = (size[axis] - 1) * problem->step[axis] / 2;
        fit->widest = fmax(fit->widest, half[axis]);
    }
    fit->corner = ts_length(half);
    tabulate(fit);
    place_samples(fit);
    return fit;
}

void ts_fit_free(TsFit *fit)
{
    for (int axis = 0; fit && axis < 3; axis++)
        g_free(fit->basis[axis]);
    g_aligned_free(fit);
}

int ts_fit_leaves(const TsFit *fit)
{
    return fit->leaves;
}

bool ts_fit_allowed(const TsFit *fit, double distance)
{
    /* A source's influence at range R is √(Rτ) wide, and the samples are up to 0.45 × widest apart.
     * The last test keeps the samples' float rounding far below τ. */
    double clearance = distance - fit->corner, tau = fit->problem->tau;
    return clearance >= 0.25 * fit->widest &&
           fit->widest * fit->widest <= 6 * (clearance + 0.5 * fit->widest) * tau &&
           fit->corner < 300 * tau;
}

/* Turns samples into coefficients, and returns the weight of the last two degrees. */
static double analyse(const TsFit *fit, Cube *cube)
{
    const TsKernels *kernels = fit->problem->kernels;
    const int *points = fit->points;
    Cube spare;
    for (int k = 0; k < points[2]; k++) {
        for (int j = 0; j < points[1]; j++)
            if (points[0] > 1)
                kernels->combine(cube->at[k][j], P, fit->analysis[0], P, P, spare.at[k][j]);
            else
                memcpy(spare.at[k][j], cube->at[k][j], sizeof spare.at[k][j]);
        for (int j = 0; j < points[1]; j++)
            kernels->combine(points[1] > 1 ? fit->synthesis[j] : (double[]){1}, points[1],
                             spare.at[k][0], P, P, cube->at[k][j]);
    }
    if (points[2] > 1) {
        spare = *cube;
        for (int k = 0; k < P; k++)
            kernels->combine(fit->synthesis[k], P, (const double *)&spare, (size_t)P * P,
                             points[1] * P, (double *)cube->at[k]);
    }
    double tail = 0;
    for (int k = 0; k < points[2]; k++) {
        for (int j = 0; j < points[1]; j++) {
            int across = MAX(j, k);
            for (int i = across >= P - 2 ? 0 : P - 2; i < points[0]; i++)
                tail += fabs(cube->at[k][j][i]) * (MAX(across, i) == P - 1 ? 1 : 0.5);
        }
    }
    return tail;
}

static void fill(const TsFit *fit, const Cube *cubes, const int first[3])
{
    const TsProblem *problem = fit->problem;
    const TsKernels *kernels = problem->kernels;
    const int *points = fit->points;
    int count[3];
    for (int axis = 0; axis < 3; axis++)
        count[axis] = MIN(fit->size[axis], problem->n[axis] - first[axis]);
    for (int k = 0; k < count[2]; k++) {
        _Alignas(64) double planes[TS_N_SUMS][P * P], line[P];
        for (int sum = 0; sum < TS_N_SUMS; sum++)
            if (problem->out[sum])
                kernels->combine(fit->basis[2] + (size_t)k * P, points[2],
                                 (const double *)&cubes[sum], (size_t)P * P, points[1] * P,
                                 planes[sum]);
        for (int j = 0; j < count[1]; j++) {
            size_t row = ts_problem_index(problem, first[0], first[1] + j, first[2] + k);
            for (int sum = 0; sum < TS_N_SUMS; sum++) {
                if (!problem->out[sum])
                    continue;
                kernels->combine(fit->basis[1] + (size_t)j * P, points[1], planes[sum], P, P, line);
                kernels->combine(line, points[0], fit->basis[0], fit->size[0], count[0],
                                 problem->out[sum] + row);
            }
        }
    }
}

bool ts_fit_try(const TsFit *fit, const TsList *list, const double centre[3], const int *first,
                float *scratch)
{
    const TsProblem *problem = fit->problem;
    Cube cubes[TS_N_SUMS];
    for (int sum = 0; fit->points[0] == 1 && sum < TS_N_SUMS; sum++)
        memset(&cubes[sum], 0, sizeof cubes[sum]);
    for (int leaf = 0; leaf < fit->leaves; leaf++) {
        TsLeafSums sums;
        problem->kernels->sum(problem, list, centre, &fit->patterns[leaf], false, scratch, &sums);
        for (int sum = 0; sum < TS_N_SUMS; sum++)
            for (int i = 0; problem->out[sum] && i < TS_LEAF_NODES; i++)
                ((double *)&cubes[sum])[fit->slots[leaf][i]] = sums.of[sum][i];
    }
    for (int sum = 0; sum < TS_N_SUMS; sum++) {
        /* H is finished by adding ∇S∇Sᵀ/τ, which doubles the gradient's error. */
        double share = problem->order == 2 && sum >= TS_SUM_X ? TAIL_SHARE / 2 : TAIL_SHARE;
        if (problem->out[sum] &&
            !(analyse(fit, &cubes[sum]) <= share * ts_problem_tolerance(problem, sum)))
            return false;
    }
    if (first)
        fill(fit, cubes, first);
    return true;
}
