/* The kernels for the distance to an outline. Float only rules sites out, and their weights allow
 * for its rounding. Elements are measured in double. */
#pragma once

#include "core/engine/simd/kernels.h"
#include "core/engine/simd/lanes.h"

#define LEAF_VECTORS (TS_LEAF_NODES / LANES)
#define LANE_BITS (LANES == 16 ? 4 : LANES == 8 ? 3 : 2)

/* Fills the padding with sites that are too far to count. */
INLINE void pad_sites(const TsSiteList *list)
{
    for (int axis = 0; axis < 3; axis++)
        *(Floats *)(list->at[axis] + list->count) = splat(1e18f);
    *(Floats *)(list->weight + list->count) = splat(0);
}

INLINE size_t closest_site(const TsSiteList *list, const float centre[3])
{
    Floats least = splat(INFINITY);
    Ints where = {0};
    for (size_t k = 0; k < list->count; k += LANES) {
        Floats square = {0};
        for (int axis = 0; axis < 3; axis++) {
            Floats offset = *(const Floats *)(list->at[axis] + k) - centre[axis];
            square += offset * offset;
        }
        Ints nearer = square < least;
        where = (nearer & (int32_t)k) | (~nearer & where);
        least = lanes_min(square, least);
    }
    int lane = 0;
    for (int i = 1; i < LANES; i++)
        lane = least[i] < least[lane] ? i : lane;
    return where[lane] + lane;
}

/* |x − v|² − |x − b|² is linear in x, so one corner of the box decides. */
static void prune_sites(const TsSiteList *given, const float middle[3], const float half[3],
                        TsSiteList *kept)
{
    const TsSiteList from = *given, to = *kept;
    const float centre[3] = {middle[0], middle[1], middle[2]};
    const float width[3] = {2 * half[0], 2 * half[1], 2 * half[2]};
    pad_sites(&from);
    size_t best = closest_site(&from, centre), used = 0;
    float arm[3], arm2 = 0;
    for (int axis = 0; axis < 3; axis++) {
        arm[axis] = from.at[axis][best] - centre[axis];
        arm2 += arm[axis] * arm[axis];
    }
    for (size_t k = 0; k < from.count; k += LANES) {
        Floats at[3], least = splat(-arm2), weight = *(const Floats *)(from.weight + k);
        for (int axis = 0; axis < 3; axis++) {
            at[axis] = *(const Floats *)(from.at[axis] + k);
            Floats offset = at[axis] - centre[axis];
            least += offset * offset - width[axis] * lanes_abs(offset - arm[axis]);
        }
        unsigned keep = lanes_at_most(least, weight);
        if (!keep)
            continue;
        for (int axis = 0; axis < 3; axis++)
            *(Floats *)(to.at[axis] + used) = lanes_pack(at[axis], keep);
        *(Floats *)(to.weight + used) = lanes_pack(weight, keep);
        *(Floats *)(to.site + used) = lanes_pack(*(const Floats *)(from.site + k), keep);
        used += lanes_count(keep);
    }
    kept->count = used;
}

typedef struct {
    Floats lanes[3], steps[6 - LANE_BITS]; /* −2x at the first vector's nodes; its steps */
    int axes[6 - LANE_BITS];
    float centre[3];
} Stencil;

INLINE Stencil make_stencil(const TsOutlineLeaf *leaf)
{
    Stencil stencil;
    for (int axis = 0; axis < 3; axis++) {
        stencil.centre[axis] = leaf->list_centre[axis];
        stencil.lanes[axis] =
            NARROW(*(const Doubles *)leaf->shape->offsets[axis] * (-2 * leaf->scale));
    }
    for (int bit = LANE_BITS; bit < 6; bit++) {
        stencil.axes[bit - LANE_BITS] = leaf->shape->axis_of_bit[bit];
        stencil.steps[bit - LANE_BITS] = splat(-2 * leaf->scale * leaf->shape->length_of_bit[bit]);
    }
    return stencil;
}

enum {
    SITE_RUN = 64
};

/* A run of sites as seen from the leaf's centre. */
typedef struct {
    _Alignas(64) float at[3][SITE_RUN], square[SITE_RUN];
} SiteRun;

INLINE void centre_sites(const TsSiteList *list, size_t first, int count, const Stencil *stencil,
                         bool weighted, SiteRun *run)
{
    for (int k = 0; k < count; k += LANES) {
        Floats square = weighted ? -*(const Floats *)(list->weight + first + k) : splat(0);
        for (int axis = 0; axis < 3; axis++) {
            Floats at = *(const Floats *)(list->at[axis] + first + k) - stencil->centre[axis];
            *(Floats *)(run->at[axis] + k) = at;
            square += at * at;
        }
        *(Floats *)(run->square + k) = square;
    }
}

/* |x − v|² − |x|² at every node, with one operation for each vector. */
INLINE void site_at_nodes(const SiteRun *run, int k, const Stencil *stencil,
                          Floats values[LEAF_VECTORS])
{
    values[0] = splat(run->square[k]);
    for (int axis = 0; axis < 3; axis++)
        values[0] += run->at[axis][k] * stencil->lanes[axis];
#pragma GCC unroll 4
    for (int bit = 0; bit < 6 - LANE_BITS; bit++) {
        Floats step = run->at[stencil->axes[bit]][k] * stencil->steps[bit];
#pragma GCC unroll 8
        for (int v = 0; v < 1 << bit; v++)
            values[v + (1 << bit)] = values[v] + step;
    }
}

/* Leaves a bit at the first node of each group of HALF_LANES that has any. */
INLINE uint64_t first_of_groups(uint64_t nodes)
{
    for (int shift = 1; shift < HALF_LANES; shift *= 2)
        nodes |= nodes >> shift;
    return nodes & (UINT64_MAX / ((1u << HALF_LANES) - 1));
}

INLINE Half half_dot(const Half x[3], const double v[3])
{
    return x[0] * v[0] + x[1] * v[1] + x[2] * v[2];
}

/* How much less than at its start the squared distance gets along a side, given (x − start)·side.
 */
INLINE Half gain_along(Half along, double length2, double inverse)
{
    Half t = half_min(half_max(along * inverse, half_splat(0)), half_splat(1));
    return t * (along + along - t * length2);
}

INLINE double inverse_or_zero(double square)
{
    return square > G_MINDOUBLE ? 1 / square : 0;
}

/* Returns the squared size of the terms that cancel in the distance. */
INLINE double measure_element(TsOutlineLeaf *leaf, TsCandidate candidate, bool triangles)
{
    const uint32_t *corners = leaf->table->corners + 3 * (size_t)candidate.element;
    const TsSite *sites = leaf->table->sites;
    const double *first = sites[corners[0]].at;
    double a[3], ab[3], ac[3] = {0}, bc[3] = {0}, up[3] = {0};
    ts_subtract(first, leaf->centre, a);
    ts_subtract(sites[corners[1]].at, first, ab);
    double ab2 = ts_dot(ab, ab), per_ab2 = inverse_or_zero(ab2), lean = 0;
    if (triangles) {
        /* ac = lean·ab + up, at right angles, which keeps slivers well conditioned. */
        ts_subtract(sites[corners[2]].at, first, ac);
        ts_subtract(ac, ab, bc);
        lean = ts_dot(ab, ac) * per_ab2;
        for (int axis = 0; axis < 3; axis++)
            up[axis] = ac[axis] - lean * ab[axis];
    }
    double ac2 = ts_dot(ac, ac), bc2 = ts_dot(bc, bc), turn = ts_dot(ab, bc);
    double per_ac2 = inverse_or_zero(ac2), per_bc2 = inverse_or_zero(bc2);
    double per_up2 = inverse_or_zero(ts_dot(up, up));
    Half element = (Half)((int64_t)candidate.element + (Longs){0});
    const TsLeafShape *shape = leaf->shape;

    for (uint64_t left = first_of_groups(candidate.nodes); left; left &= left - 1) {
        int i = __builtin_ctzll(left);
        Half x[3];
        for (int axis = 0; axis < 3; axis++)
            x[axis] = *(const Half *)(shape->offsets[axis] + i) - a[axis];
        Half along = half_dot(x, ab), gain = gain_along(along, ab2, per_ab2);
        if (triangles) {
            Half above = half_dot(x, up), towards = above + lean * along;
            Half past_b = along + along - ab2 + gain_along(towards - along - turn, bc2, per_bc2);
            gain = half_max(half_max(gain, past_b), gain_along(towards, ac2, per_ac2));
            Half part = along * per_ab2, t = above * per_up2, s = part - lean * t;
            Longs within = half_min(half_min(s, t), 1 - s - t) > 0;
            gain = half_choose(within, part * along + t * above, gain);
        }
        Half square = x[0] * x[0] + x[1] * x[1] + x[2] * x[2] - gain;
        Half *least = (Half *)(leaf->distance + i), *nearest = (Half *)(leaf->element + i);
        *nearest = half_choose(square < *least, element, *nearest);
        *least = half_min(square, *least);
    }
    return ab2 + ac2;
}

static void measure_candidates(TsOutlineLeaf *leaf, int count)
{
    double size2 = leaf->doubt;
    for (int i = 0; i < count; i++) {
        double own = leaf->table->has_triangles ? measure_element(leaf, leaf->candidates[i], true)
                                                : measure_element(leaf, leaf->candidates[i], false);
        size2 = MAX(size2, own);
    }
    leaf->doubt = size2;
}

/* Adds a site's elements to the `count` candidates. One that loses its slot is measured twice. */
INLINE int add_candidates(TsOutlineLeaf *leaf, int count, uint32_t site, uint64_t nodes)
{
    const TsOutlineTable *table = leaf->table;
    for (uint32_t i = table->starts[site], end = table->starts[site + 1]; i < end; i++) {
        uint32_t element = table->elements[i];
        uint16_t *slot = &leaf->slots[(element * 0x9e3779b1u >> 16) % G_N_ELEMENTS(leaf->slots)];
        int place = *slot, known = (place < count) & (leaf->candidates[place].element == element);
        leaf->candidates[count] = (TsCandidate){0, element};
        *slot = place = count + ((place - count) & -known);
        leaf->candidates[place].nodes |= nodes;
        count += !known;
        if (G_UNLIKELY(count == TS_CANDIDATES)) {
            measure_candidates(leaf, count);
            count = 0;
        }
    }
    return count;
}

static void measure_leaf(const TsSiteList *list, TsOutlineLeaf *leaf)
{
    const Stencil stencil = make_stencil(leaf);
    SiteRun run;
    Floats least[LEAF_VECTORS], values[LEAF_VECTORS];
    pad_sites(list);
    for (int v = 0; v < LEAF_VECTORS; v++)
        least[v] = splat(INFINITY);
    for (size_t first = 0; first < list->count; first += SITE_RUN) {
        int length = MIN(SITE_RUN, list->count - first);
        centre_sites(list, first, length, &stencil, false, &run);
        for (int k = 0; k < length; k++) {
            site_at_nodes(&run, k, &stencil, values);
#pragma GCC unroll 16
            for (int v = 0; v < LEAF_VECTORS; v++)
                least[v] = lanes_min(least[v], values[v]);
        }
    }

    for (int i = 0; i < TS_LEAF_NODES; i++)
        leaf->distance[i] = INFINITY;
    leaf->doubt = 0;
    int count = 0;
    for (size_t first = 0; first < list->count; first += SITE_RUN) {
        int length = MIN(SITE_RUN, list->count - first), passed = 0;
        uint64_t nodes[SITE_RUN];
        uint32_t sites[SITE_RUN];
        centre_sites(list, first, length, &stencil, true, &run);
        for (int k = 0; k < length; k++) {
            site_at_nodes(&run, k, &stencil, values);
            uint64_t mask = 0;
#pragma GCC unroll 16
            for (int v = 0; v < LEAF_VECTORS; v++)
                mask |= (uint64_t)lanes_at_most(values[v], least[v]) << v * LANES;
            nodes[passed] = mask;
            sites[passed] = list->site[first + k];
            passed += mask != 0;
        }
        for (int k = 0; k < passed; k++)
            count = add_candidates(leaf, count, sites[k], nodes[k]);
    }
    measure_candidates(leaf, count);
    for (int i = 0; i < TS_LEAF_NODES; i++)
        leaf->distance[i] = sqrt(fabs(leaf->distance[i]));
    /* A square is off by 10⁻¹⁶ of the largest element's, so past this a distance has 10⁻¹¹ of it.
     */
    leaf->doubt = 1e-5 * sqrt(leaf->doubt);
}
