/* The kernels for sources on the nodes of a plane. There a term depends only on the offset in whole
 * steps, so a row of a leaf adds a row of a table, and takes no root or exponential. */
#pragma once

#include "core/engine/simd/kernels.h"
#include "core/engine/simd/lanes.h"

/* A row of a leaf is one vector, or two. */
#if LANES < TS_TABLE_SIDE
#define ROW_LANES LANES
#else
#define ROW_LANES TS_TABLE_SIDE
#endif
#define ROW_PARTS (TS_TABLE_SIDE / ROW_LANES)
typedef float Row __attribute__((vector_size(4 * ROW_LANES), aligned(4), may_alias));
typedef uint32_t RowBits __attribute__((vector_size(4 * ROW_LANES), aligned(4), may_alias));
typedef uint32_t Bits __attribute__((vector_size(4 * LANES), aligned(4), may_alias));

/* Float sums drift, so they start again after this many terms. */
#define TABLE_RUN 256

static void tabulate(const TsProblem *problem, const TsTermTable *table, int row)
{
    double y = (row - table->reach) * problem->step[1], rate = -M_LOG2E / problem->tau;
    for (int first = 0; first < table->pitch; first += LANES) {
        _Alignas(64) double r[LANES];
        for (int i = 0; i < LANES; i++) {
            double x = (first + i - table->reach) * problem->step[0];
            r[i] = sqrt(x * x + y * y);
        }
        Doubles power = *(Doubles *)r * rate;
        Ints whole = __builtin_convertvector(power, Ints);
        Floats part = lanes_exp2(NARROW(power - __builtin_convertvector(whole, Doubles)));
        size_t at = (size_t)row * table->pitch + first;
        *(Bits *)(table->weights + at) = (Bits)part + ((Bits)whole << 23);
        Floats length = NARROW(*(Doubles *)r);
        if (table->inverses)
            *(Floats *)(table->inverses + at) = keep_where(length > 0, 1 / length);
    }
}

/* The sources that a leaf sums over: the steps from each to the leaf's first node. */
typedef struct {
    float *x, *y;
    int32_t *place; /* of that offset in the table */
    size_t count;
    double nearest; /* to the leaf's centre */
} Terms;

INLINE Terms choose_terms(const TsProblem *problem, const TsTermTable *table, const TsList *list,
                          const int first[3], double beyond, float *scratch)
{
    size_t stride = (list->count + LANES - 1) / LANES * LANES;
    Terms terms = {scratch, scratch + stride, (int32_t *)(scratch + 2 * stride), 0, 0};
    float *squares = scratch + 3 * stride, middle = (TS_TABLE_SIDE - 1) / 2.0f;
    const float step[2] = {problem->step[0], problem->step[1]};
    const double *at[2] = {list->at[0], list->at[1]}, corner[2] = {first[0], first[1]};
    Floats least = splat(INFINITY);
    for (size_t k = 0, count = list->count; k < count; k += LANES) {
        Floats x = *(Floats *)(terms.x + k) = NARROW(corner[0] - *(const Doubles *)(at[0] + k));
        Floats y = *(Floats *)(terms.y + k) = NARROW(corner[1] - *(const Doubles *)(at[1] + k));
        x = (x + middle) * step[0];
        y = (y + middle) * step[1];
        Ints padding = lane_numbers() >= (float)(int)(count - k);
        Floats square =
            (Floats)(((Ints)(x * x + y * y) & ~padding) | ((Ints)splat(1e30f) & padding));
        *(Floats *)(squares + k) = square;
        least = lanes_min(least, square);
    }
    float nearest2 = least[0];
    for (int i = 1; i < LANES; i++)
        nearest2 = MIN(nearest2, least[i]);
    terms.nearest = sqrtf(nearest2);
    Floats limit = splat((terms.nearest + beyond) * (terms.nearest + beyond));
    float pitch = table->pitch, centre = table->reach * table->pitch + table->reach;
    for (size_t k = 0; k < stride; k += LANES) {
        unsigned keep = lanes_at_most(*(Floats *)(squares + k), limit);
        Floats x = keep_where(*(Floats *)(squares + k) <= limit, *(Floats *)(terms.x + k));
        Floats y = keep_where(*(Floats *)(squares + k) <= limit, *(Floats *)(terms.y + k));
        *(Floats *)(terms.x + terms.count) = x = lanes_pack(x, keep);
        *(Floats *)(terms.y + terms.count) = y = lanes_pack(y, keep);
        *(Ints *)(terms.place + terms.count) =
            __builtin_convertvector(y * pitch + x + centre, Ints);
        terms.count += lanes_count(keep);
    }
    return terms;
}

/* With q = e/r and o a source's offset, these are Σe, Σq, and Σq·o along x and y. */
typedef struct {
    _Alignas(64) float of[4][TS_LEAF_NODES];
} RowSums;

INLINE void add_rows(const TsTermTable *table, const Terms *terms, uint32_t lift, RowSums *totals,
                     bool gradient)
{
    enum {
        MOST = 8
    };
    const int abreast = gradient ? 2 : MOST, sums = gradient ? 4 : 1;
    const size_t pitch = table->pitch;
    for (size_t start = 0; start < terms->count; start += TABLE_RUN) {
        size_t end = MIN(start + TABLE_RUN, terms->count);
        for (int vector = 0; vector < TS_TABLE_SIDE * ROW_PARTS; vector += abreast) {
            const uint32_t *weights = table->weights + vector / ROW_PARTS * pitch;
            const float *inverses = gradient ? table->inverses + vector / ROW_PARTS * pitch : NULL;
            Row run[MOST][4] = {0};
            for (size_t k = start; k < end; k++) {
#pragma GCC unroll 8
                for (int v = 0; v < abreast; v++) {
                    size_t at = terms->place[k] + v / ROW_PARTS * pitch + v % ROW_PARTS * ROW_LANES;
                    Row weight = (Row)(*(const RowBits *)(weights + at) + lift);
                    run[v][0] += weight;
                    if (!gradient)
                        continue;
                    weight *= *(const Row *)(inverses + at);
                    run[v][1] += weight;
                    run[v][2] += weight * terms->x[k];
                    run[v][3] += weight * terms->y[k];
                }
            }
#pragma GCC unroll 8
            for (int v = 0; v < abreast; v++) {
#pragma GCC unroll 4
                for (int sum = 0; sum < sums; sum++) {
                    Row *total = (Row *)totals->of[sum] + vector + v;
                    if (start > 0)
                        run[v][sum] += *total;
                    *total = run[v][sum];
                }
            }
        }
    }
}

static void sum_rows(const TsProblem *problem, const TsTermTable *table, const TsList *list,
                     const int first[3], double slack, float *scratch, TsLeafSums *out)
{
    const Terms terms =
        choose_terms(problem, table, list, first, 2 * table->leaf_radius + slack, scratch);
    double tau = problem->tau;
    int32_t lift = (int32_t)((terms.nearest + table->leaf_radius) * M_LOG2E / tau);
    RowSums totals;
    if (terms.count == 0)
        __builtin_unreachable();
    if (problem->order > 0)
        add_rows(table, &terms, (uint32_t)lift << 23, &totals, true);
    else
        add_rows(table, &terms, (uint32_t)lift << 23, &totals, false);
    for (int i = 0; i < TS_LEAF_NODES; i += LANES) {
        Floats phi = *(Floats *)(totals.of[0] + i);
        *(Doubles *)(out->of[TS_SUM_S] + i) = tau * (lift * M_LN2 - WIDEN(lanes_log(phi)));
        if (problem->order == 0)
            continue;
        Ints node = __builtin_convertvector(lane_numbers(), Ints) + i;
        Floats along[2] = {__builtin_convertvector(node & (TS_TABLE_SIDE - 1), Floats),
                           __builtin_convertvector(node / TS_TABLE_SIDE, Floats)};
        Floats share = 1 / phi;
        for (int axis = 0; axis < 2; axis++)
            *(Doubles *)(out->of[TS_SUM_X + axis] + i) =
                WIDEN((*(Floats *)(totals.of[1] + i) * along[axis] +
                       *(Floats *)(totals.of[2 + axis] + i)) *
                      (share * (float)problem->step[axis]));
    }
}
