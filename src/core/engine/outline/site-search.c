/* The searches of sites.h for one point, in double throughout. */
#include <string.h>

#include "core/engine/outline/sites-private.h"

/* Rounding must not rule out the site that gave a bound. */
#define SAFE (1 + 1e-14)

typedef struct {
    const TsSites *sites;
    const double *point;
    bool weighted;
    int depth;
    struct {
        uint32_t branch;
        double bound;
    } stack[TS_SITE_TREE_DEPTH];
} Search;

static inline double lower_bound(const Search *search, const TsSiteBranch *branch)
{
    double square = 0;
    for (int axis = 0; axis < 3; axis++) {
        double at = search->point[axis], within = MIN(at, branch->high[axis]);
        double gap = at - MAX(within, branch->low[axis]);
        square += gap * gap;
    }
    return search->weighted ? square - branch->weight : square;
}

static inline void start_search(Search *search, const TsSites *sites, const double point[3],
                                bool weighted)
{
    search->sites = sites;
    search->point = point;
    search->weighted = weighted;
    search->depth = 1;
    search->stack[0].branch = 0;
    search->stack[0].bound = -INFINITY;
}

/* The next leaf that may hold a site within the squared distance `reach`, nearer first, or NULL. */
static inline const TsSiteBranch *next_leaf(Search *search, double reach)
{
    const TsSiteBranch *branches = search->sites->branches;
    while (search->depth > 0) {
        search->depth--;
        const TsSiteBranch *branch = &branches[search->stack[search->depth].branch];
        for (double bound = search->stack[search->depth].bound; bound <= reach;) {
            if (!branch->children)
                return branch;
            double first = lower_bound(search, &branches[branch->children]);
            double second = lower_bound(search, &branches[branch->children + 1]);
            search->stack[search->depth].branch = branch->children + (first <= second);
            search->stack[search->depth].bound = MAX(first, second);
            search->depth += MAX(first, second) <= reach;
            bound = MIN(first, second);
            branch = &branches[branch->children + (first > second)];
        }
    }
    return NULL;
}

const TsSite *ts_sites_closest(const TsSites *sites, const double point[3])
{
    const TsSite *all = sites->table.sites, *closest = all;
    double least = INFINITY;
    Search search;
    start_search(&search, sites, point, false);
    for (const TsSiteBranch *leaf; (leaf = next_leaf(&search, least));) {
        for (const TsSite *site = all + leaf->first; site < all + leaf->first + leaf->count;
             site++) {
            double square = ts_distance2(site->at, point);
            closest = square < least ? site : closest;
            least = MIN(least, square);
        }
    }
    return closest;
}

/* Takes the place on a side if it is nearer to the origin than `*least`, which is squared. */
static inline void try_side(const double start[3], const double side[3], double *least,
                            double place[3])
{
    double length2 = ts_dot(side, side), along = -ts_dot(start, side), at[3];
    along = MIN(along, length2);
    along = MAX(along, 0) / MAX(length2, G_MINDOUBLE);
    for (int axis = 0; axis < 3; axis++)
        at[axis] = start[axis] + along * side[axis];
    double square = ts_dot(at, at);
    for (int axis = 0; axis < 3; axis++)
        place[axis] = square < *least ? at[axis] : place[axis];
    *least = MIN(square, *least);
}

double ts_sites_project(const TsSites *sites, uint32_t element, const double point[3],
                        double place[3])
{
    const uint32_t *corners = sites->table.corners + 3 * (size_t)element;
    const TsSite *all = sites->table.sites;
    double a[3], b[3], ab[3], ac[3], bc[3], up[3], least = INFINITY, at[3] = {0};
    ts_subtract(all[corners[0]].at, point, a);
    ts_subtract(all[corners[1]].at, all[corners[0]].at, ab);
    try_side(a, ab, &least, at);
    if (corners[1] != corners[2]) {
        ts_subtract(all[corners[1]].at, point, b);
        ts_subtract(all[corners[2]].at, all[corners[0]].at, ac);
        ts_subtract(ac, ab, bc);
        try_side(a, ac, &least, at);
        try_side(b, bc, &least, at);
        /* By axes at right angles within the plane, since a needle's normal is ill-conditioned. */
        double per_ab2 = 1 / MAX(ts_dot(ab, ab), G_MINDOUBLE), lean = ts_dot(ab, ac) * per_ab2;
        for (int axis = 0; axis < 3; axis++)
            up[axis] = ac[axis] - lean * ab[axis];
        double part = -ts_dot(a, ab) * per_ab2;
        for (int axis = 0; axis < 3; axis++)
            b[axis] = a[axis] + part * ab[axis];
        double t = -ts_dot(b, up) / MAX(ts_dot(up, up), G_MINDOUBLE), s = part - lean * t;
        if ((s > 0) & (t > 0) & (s + t < 1)) {
            for (int axis = 0; axis < 3; axis++)
                at[axis] = b[axis] + t * up[axis];
            least = ts_dot(at, at);
        }
    }
    for (int axis = 0; axis < 3; axis++)
        place[axis] = point[axis] + at[axis];
    return least;
}

enum {
    WAITING = 4 * TS_SITES_PER_LEAF,
    REMEMBERED = 64
};

/* Sites wait, since most are ruled out by a nearer one before their elements need measuring. */
typedef struct {
    int count;
    uint32_t sites[WAITING];
    double bounds[WAITING];
    uint32_t measured[REMEMBERED];
    double reach, square, place[3];
    uint32_t element;
} Candidates;

static void measure_candidates(const TsSites *sites, const double point[3], Candidates *found)
{
    const TsOutlineTable *table = &sites->table;
    while (found->count > 0) {
        uint32_t site = found->sites[--found->count];
        if (found->bounds[found->count] > found->reach && found->square < INFINITY)
            continue;
        for (uint32_t i = table->starts[site]; i < table->starts[site + 1]; i++) {
            uint32_t element = table->elements[i];
            if (found->measured[element % REMEMBERED] == element)
                continue;
            found->measured[element % REMEMBERED] = element;
            double place[3], square = ts_sites_project(sites, element, point, place);
            if (square < found->square) {
                found->square = square;
                found->element = element;
                found->reach = MIN(found->reach, square * SAFE);
                memcpy(found->place, place, sizeof place);
            }
        }
    }
}

static void drop_ruled_out(Candidates *found)
{
    int kept = 0;
    for (int i = 0; i < found->count; i++) {
        /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): set up to `count`. */
        found->sites[kept] = found->sites[i];
        found->bounds[kept] = found->bounds[i];
        kept += found->bounds[i] <= found->reach;
    }
    found->count = kept;
}

double ts_sites_nearest(const TsSites *sites, const double point[3], double place[3],
                        uint32_t *element)
{
    Candidates found;
    found.count = found.element = 0;
    found.reach = found.square = found.place[0] = found.place[1] = found.place[2] = INFINITY;
    memset(found.measured, 0xff, sizeof found.measured);
    Search search;
    start_search(&search, sites, point, true);
    for (const TsSiteBranch *leaf; (leaf = next_leaf(&search, found.reach));) {
        double reach = found.reach;
        int count = found.count;
        for (uint32_t i = leaf->first; i < leaf->first + leaf->count; i++) {
            const TsSite *site = &sites->table.sites[i];
            double square = ts_distance2(site->at, point), bound = square - site->weight;
            reach = MIN(reach, square * SAFE);
            found.sites[count] = i;
            found.bounds[count] = bound;
            count += bound <= reach;
        }
        found.reach = reach;
        found.count = count;
        if (count > WAITING - TS_SITES_PER_LEAF)
            drop_ruled_out(&found);
        if (found.count > WAITING - TS_SITES_PER_LEAF)
            measure_candidates(sites, point, &found);
    }
    drop_ruled_out(&found);
    measure_candidates(sites, point, &found);
    memcpy(place, found.place, sizeof found.place);
    *element = found.element;
    return sqrt(found.square);
}
