#include "core/engine/tiles/interpolant.h"

#include <string.h>

#define P TS_CHEBYSHEV_POINTS
/* The share of the contract that the last coefficients may add up to. */
#define TAIL_SHARE 0.35

typedef struct {
    _Alignas(64) double at[P][P][P]; /* z, y, x */
} Cube;

struct TsInterpolant {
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

static void tabulate(TsInterpolant *interpolant)
{
    for (int point = 0; point < P; point++) {
        for (int degree = 0; degree < P; degree++) {
            double halves = (point % (P - 1) ? 1 : 0.5) * (degree % (P - 1) ? 1 : 0.5);
            interpolant->analysis[point][degree] = interpolant->synthesis[degree][point] =
                2 * halves * lobatto_point(point * degree) / (P - 1);
        }
    }
    for (int axis = 0; axis < 3; axis++) {
        int size = interpolant->size[axis];
        interpolant->basis[axis] = g_new(double, (size_t)P *size);
        for (int node = 0; node < size; node++) {
            double x = size > 1 ? 2.0 * node / (size - 1) - 1 : 0, before = x, value = 1;
            for (int degree = 0; degree < P; degree++) {
                interpolant->basis[axis][axis == 0 ? degree * size + node : node * P + degree] =
                    value;
                double next = 2 * x * value - before;
                before = value;
                value = next;
            }
        }
    }
}

static void place_samples(TsInterpolant *interpolant)
{
    double points[P];
    for (int i = 0; i < P; i++)
        points[i] = lobatto_point(i);
    for (int sample = 0; sample < interpolant->leaves * TS_LEAF_NODES; sample++) {
        int leaf = sample / TS_LEAF_NODES, i = sample % TS_LEAF_NODES, rest = sample, slot = 0;
        for (int axis = 0, stride = 1; axis < 3; axis++, stride *= P) {
            int index = rest % interpolant->points[axis];
            rest /= interpolant->points[axis];
            slot += index * stride;
            double steps = points[index] * (interpolant->size[axis] - 1) / 2;
            interpolant->patterns[leaf].steps[axis][i] = steps;
            interpolant->patterns[leaf].cells[axis][i] = steps * interpolant->problem->step[axis];
        }
        interpolant->slots[leaf][i] = slot;
    }
}

TsInterpolant *ts_interpolant_new(const TsProblem *problem, const int size[3])
{
    int samples = 1;
    for (int axis = 0; axis < 3; axis++) {
        if (size[axis] > 1 && size[axis] < P)
            return NULL;
        samples *= size[axis] > 1 ? P : 1;
    }
    if (samples < TS_LEAF_NODES || (double)size[0] * size[1] * size[2] < 4 * samples)
        return NULL;

    TsInterpolant *interpolant = g_aligned_alloc0(1, sizeof *interpolant, 64);
    interpolant->problem = problem;
    interpolant->leaves = samples / TS_LEAF_NODES;
    double half[3];
    for (int axis = 0; axis < 3; axis++) {
        interpolant->size[axis] = size[axis];
        interpolant->points[axis] = size[axis] > 1 ? P : 1;
        half[axis] = (size[axis] - 1) * problem->step[axis] / 2;
        interpolant->widest = fmax(interpolant->widest, half[axis]);
    }
    interpolant->corner = ts_length(half);
    tabulate(interpolant);
    place_samples(interpolant);
    return interpolant;
}

void ts_interpolant_free(TsInterpolant *interpolant)
{
    for (int axis = 0; interpolant && axis < 3; axis++)
        g_free(interpolant->basis[axis]);
    g_aligned_free(interpolant);
}

int ts_interpolant_leaves(const TsInterpolant *interpolant)
{
    return interpolant->leaves;
}

bool ts_interpolant_allowed(const TsInterpolant *interpolant, double distance)
{
    /* A source's influence at range R is √(Rτ) wide, and the samples are up to 0.45 × widest apart.
     * The last test keeps the samples' float rounding far below τ. */
    double clearance = distance - interpolant->corner, tau = interpolant->problem->tau;
    return clearance >= 0.25 * interpolant->widest &&
           interpolant->widest * interpolant->widest <=
               6 * (clearance + 0.5 * interpolant->widest) * tau &&
           interpolant->corner < 300 * tau;
}

/* Turns samples into coefficients, and returns the weight of the last two degrees. */
static double analyse(const TsInterpolant *interpolant, Cube *cube)
{
    const TsKernels *kernels = interpolant->problem->kernels;
    const int *points = interpolant->points;
    Cube spare;
    for (int k = 0; k < points[2]; k++) {
        for (int j = 0; j < points[1]; j++)
            if (points[0] > 1)
                kernels->combine(cube->at[k][j], P, interpolant->analysis[0], P, P, spare.at[k][j]);
            else
                memcpy(spare.at[k][j], cube->at[k][j], sizeof spare.at[k][j]);
        for (int j = 0; j < points[1]; j++)
            kernels->combine(points[1] > 1 ? interpolant->synthesis[j] : (double[]){1}, points[1],
                             spare.at[k][0], P, P, cube->at[k][j]);
    }
    if (points[2] > 1) {
        spare = *cube;
        for (int k = 0; k < P; k++)
            kernels->combine(interpolant->synthesis[k], P, (const double *)&spare, (size_t)P * P,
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

static void fill(const TsInterpolant *interpolant, const Cube *cubes, const int first[3])
{
    const TsProblem *problem = interpolant->problem;
    const TsKernels *kernels = problem->kernels;
    const int *points = interpolant->points;
    int count[3];
    for (int axis = 0; axis < 3; axis++)
        count[axis] = MIN(interpolant->size[axis], problem->n[axis] - first[axis]);
    for (int k = 0; k < count[2]; k++) {
        _Alignas(64) double planes[TS_N_SUMS][P * P], line[P];
        for (int sum = 0; sum < TS_N_SUMS; sum++)
            if (problem->out[sum])
                kernels->combine(interpolant->basis[2] + (size_t)k * P, points[2],
                                 (const double *)&cubes[sum], (size_t)P * P, points[1] * P,
                                 planes[sum]);
        for (int j = 0; j < count[1]; j++) {
            size_t row = ts_problem_index(problem, first[0], first[1] + j, first[2] + k);
            for (int sum = 0; sum < TS_N_SUMS; sum++) {
                if (!problem->out[sum])
                    continue;
                kernels->combine(interpolant->basis[1] + (size_t)j * P, points[1], planes[sum], P,
                                 P, line);
                kernels->combine(line, points[0], interpolant->basis[0], interpolant->size[0],
                                 count[0], problem->out[sum] + row);
            }
        }
    }
}

bool ts_interpolant_try(const TsInterpolant *interpolant, const TsList *list,
                        const double centre[3], const int *first, float *scratch)
{
    const TsProblem *problem = interpolant->problem;
    Cube cubes[TS_N_SUMS];
    for (int sum = 0; interpolant->points[0] == 1 && sum < TS_N_SUMS; sum++)
        memset(&cubes[sum], 0, sizeof cubes[sum]);
    for (int leaf = 0; leaf < interpolant->leaves; leaf++) {
        TsLeafSums sums;
        problem->kernels->sum(problem, list, centre, &interpolant->patterns[leaf], false, scratch,
                              &sums);
        for (int sum = 0; sum < TS_N_SUMS; sum++)
            for (int i = 0; problem->out[sum] && i < TS_LEAF_NODES; i++)
                ((double *)&cubes[sum])[interpolant->slots[leaf][i]] = sums.of[sum][i];
    }
    for (int sum = 0; sum < TS_N_SUMS; sum++) {
        /* H is finished by adding ∇S∇Sᵀ/τ, which doubles the gradient's error. */
        double share = problem->order == 2 && sum >= TS_SUM_X ? TAIL_SHARE / 2 : TAIL_SHARE;
        if (problem->out[sum] &&
            !(analyse(interpolant, &cubes[sum]) <= share * ts_problem_tolerance(problem, sum)))
            return false;
    }
    if (first)
        fill(interpolant, cubes, first);
    return true;
}
