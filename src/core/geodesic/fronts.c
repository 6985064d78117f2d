#include "core/geodesic/fronts.h"

#include <stdlib.h>
#include <suitesparse/amd.h>
#include <suitesparse/ldl.h>

#include "core/base/limit.h"

/* About this many branches share the work. */
#define BRANCHES 32
/* What the ordering holds for each neighbour of each unknown, in bytes. */
#define ORDERING_BYTES 24

/* The matrix's pattern, with the unknowns in array order, and what SuiteSparse makes of it. */
typedef struct {
    int *starts, *neighbours;
    int *order, *parents, *counts;
} Pattern;

static void pattern_clear(Pattern *pattern)
{
    g_free(pattern->starts);
    g_free(pattern->neighbours);
    g_free(pattern->order);
    g_free(pattern->parents);
    g_free(pattern->counts);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Pattern, pattern_clear)

void ts_fronts_free(TsFronts *tree)
{
    if (!tree)
        return;
    void *arrays[] = {tree->nodes,      tree->unknowns,    tree->fronts,
                      tree->rows,       tree->lifted,      tree->entry_starts,
                      tree->entry_rows, tree->entry_kinds, tree->branches};
    for (size_t i = 0; i < G_N_ELEMENTS(arrays); i++)
        g_free(arrays[i]);
    g_free(tree);
}

static int compare_ints(const void *a, const void *b)
{
    return (*(const int *)a > *(const int *)b) - (*(const int *)a < *(const int *)b);
}

static void find_pattern(TsFronts *tree, const TsStencil *stencil, Pattern *pattern)
{
    const TsMedium *medium = stencil->medium;
    int n = 0, count = 0;
    for (size_t node = 0; node < ts_grid_count(&medium->grid); node++) {
        if (medium->links[node]) {
            tree->nodes[n] = (uint32_t)node;
            tree->unknowns[node] = n++;
        }
    }
    pattern->starts = g_new(int, n + 1);
    pattern->neighbours = g_new(int, (size_t)n * stencil->count);
    for (int column = 0; column < n; column++) {
        pattern->starts[column] = count;
        uint32_t node = tree->nodes[column];
        for (uint32_t bits = ts_stencil_neighbours(stencil, node); bits; bits &= bits - 1) {
            int row = tree->unknowns[node + stencil->offsets[__builtin_ctz(bits)]], at = count++;
            for (; at > pattern->starts[column] && pattern->neighbours[at - 1] > row; at--)
                pattern->neighbours[at] = pattern->neighbours[at - 1];
            pattern->neighbours[at] = row;
        }
    }
    pattern->starts[n] = count;
}

static bool order_unknowns(TsFronts *tree, Pattern *pattern, double most_work, GError **error)
{
    int n = tree->n_unknowns;
    double info[AMD_INFO];
    pattern->order = g_new(int, n);
    int status = amd_order(n, pattern->starts, pattern->neighbours, pattern->order, NULL, info);
    if (status < AMD_OK || info[AMD_NMULTSUBS_LDL] > most_work || info[AMD_LNZ] > G_MAXINT / 2) {
        ts_fail(error, TS_ERROR_LIMIT, _("The grid is too large to factorise."));
        return false;
    }
    /* The factor, half as much again for its padding and indices, and a few of the top fronts. */
    if (!ts_check_memory(12 * info[AMD_LNZ] + 64 * info[AMD_DMAX] * info[AMD_DMAX], error))
        return false;
    g_autofree int *starts = g_new(int, n + 1), *flags = g_new(int, n), *places = g_new(int, n);
    pattern->parents = g_new(int, n);
    pattern->counts = g_new(int, n);
    ldl_symbolic(n, pattern->starts, pattern->neighbours, starts, pattern->parents, pattern->counts,
                 flags, pattern->order, places);
    g_autofree uint32_t *nodes = g_steal_pointer(&tree->nodes);
    tree->nodes = g_new(uint32_t, n);
    for (int unknown = 0; unknown < n; unknown++) {
        tree->nodes[unknown] = nodes[pattern->order[unknown]];
        tree->unknowns[tree->nodes[unknown]] = unknown;
    }
    return true;
}

/* A column joins the front of its child before it, unless the zeros that this adds would cost more
 * than assembling one more front. Returns the count of all rows. */
static size_t gather_fronts(TsFronts *tree, const Pattern *pattern)
{
    g_autofree int *front_of = g_new(int, tree->n_unknowns);
    TsFront *fronts = g_new(TsFront, tree->n_unknowns), *front = NULL;
    for (int column = 0; column < tree->n_unknowns; column++) {
        int height = pattern->counts[column] + 1;
        if (!front || pattern->parents[column - 1] != column ||
            (double)front->width * (height - pattern->counts[column - 1]) > height) {
            front = &fronts[tree->n_fronts++];
            *front = (TsFront){column, .child = -1, .sibling = -1};
        }
        front->height = front->width++ + height;
        front_of[column] = tree->n_fronts - 1;
    }
    tree->fronts = fronts = g_renew(TsFront, fronts, tree->n_fronts);
    size_t n_rows = 0;
    for (int f = 0; f < tree->n_fronts; f++) {
        front = &fronts[f];
        int above = pattern->parents[front->first + front->width - 1];
        front->parent = above < 0 ? -1 : front_of[above];
        if (front->parent >= 0) {
            front->sibling = fronts[front->parent].child;
            fronts[front->parent].child = f;
        }
        front->rows = n_rows;
        front->panel = tree->factor_size;
        n_rows += front->height;
        tree->factor_size += (size_t)front->height * front->width;
    }
    return n_rows;
}

/* A front's rows are those of its own columns of the matrix and of its children. `places` holds −1
 * for each unknown, before and after. */
static void list_rows(TsFronts *tree, const TsStencil *stencil, const TsFront *front, int *places)
{
    int *rows = tree->rows + front->rows, count = 0, end = front->first + front->width;
    for (int column = front->first; column < end; column++)
        places[rows[count++] = column] = 0;
    int entry = tree->entry_starts[front->first];
    for (int column = front->first; column < end; column++) {
        uint32_t node = tree->nodes[column];
        for (uint32_t bits = ts_stencil_neighbours(stencil, node); bits; bits &= bits - 1) {
            int kind = __builtin_ctz(bits), row = tree->unknowns[node + stencil->offsets[kind]];
            if (row < column)
                continue;
            tree->entry_kinds[entry] = (uint8_t)kind;
            tree->entry_rows[entry++] = row;
            if (places[row] < 0)
                places[rows[count++] = row] = 0;
        }
        tree->entry_starts[column + 1] = entry;
    }
    for (int c = front->child; c >= 0; c = tree->fronts[c].sibling) {
        const TsFront *child = &tree->fronts[c];
        for (size_t i = child->rows + child->width; i < child->rows + child->height; i++)
            if (places[tree->rows[i]] < 0)
                places[rows[count++] = tree->rows[i]] = 0;
    }
    qsort(rows + front->width, count - front->width, sizeof *rows, compare_ints);

    for (int i = 0; i < count; i++)
        places[rows[i]] = i;
    for (int e = tree->entry_starts[front->first]; e < entry; e++)
        tree->entry_rows[e] = places[tree->entry_rows[e]];
    for (int c = front->child; c >= 0; c = tree->fronts[c].sibling) {
        const TsFront *child = &tree->fronts[c];
        for (size_t i = child->rows + child->width; i < child->rows + child->height; i++)
            tree->lifted[i] = places[tree->rows[i]];
    }
    for (int i = 0; i < count; i++)
        places[rows[i]] = -1;
}

static void split_branches(TsFronts *tree)
{
    g_autofree double *work = g_new0(double, tree->n_fronts);
    g_autofree int *branch_of = g_new(int, tree->n_fronts);
    double total = 0;
    for (int f = 0; f < tree->n_fronts; f++) {
        const TsFront *front = &tree->fronts[f];
        work[f] += (front->width + 32.0) * front->height * front->height;
        *(front->parent < 0 ? &total : &work[front->parent]) += work[f];
    }
    tree->branches = g_new(int, tree->n_fronts + 1);
    tree->branches[tree->n_branches++] = -1;
    for (int f = tree->n_fronts - 1; f >= 0; f--) {
        TsFront *front = &tree->fronts[f];
        branch_of[f] = front->parent < 0 ? 0 : branch_of[front->parent];
        if (branch_of[f] == 0 && work[f] < total / BRANCHES)
            tree->branches[branch_of[f] = tree->n_branches++] = -1;
        front->next = tree->branches[branch_of[f]];
        tree->branches[branch_of[f]] = f;
    }
}

TsFronts *ts_fronts_new(const TsStencil *stencil, double most_work, TsTask *task, GError **error)
{
    size_t n = stencil->medium->n_passable, n_entries = n * stencil->count / 2;
    g_autoptr(TsFronts) tree = g_new0(TsFronts, 1);
    g_auto(Pattern) pattern = {0};
    if (!ts_check_memory((double)n * (ORDERING_BYTES * stencil->count + sizeof(TsFront)), error) ||
        !(tree->unknowns = ts_alloc(ts_grid_count(&stencil->medium->grid), sizeof(int), error)))
        return NULL;
    tree->n_unknowns = (int)n;
    tree->nodes = g_new(uint32_t, n);
    find_pattern(tree, stencil, &pattern);
    if (!ts_task_check(task, error) || !order_unknowns(tree, &pattern, most_work, error))
        return NULL;

    size_t n_rows = gather_fronts(tree, &pattern);
    if (!(tree->rows = ts_alloc(n_rows, sizeof(int), error)) ||
        !(tree->lifted = ts_alloc(n_rows, sizeof(int), error)))
        return NULL;
    tree->entry_starts = g_new0(int, n + 1);
    tree->entry_rows = g_new(int, n_entries);
    tree->entry_kinds = g_new(uint8_t, n_entries);
    g_autofree int *places = g_new(int, n);
    for (size_t i = 0; i < n; i++)
        places[i] = -1;
    for (int f = 0; f < tree->n_fronts; f++)
        list_rows(tree, stencil, &tree->fronts[f], places);
    split_branches(tree);
    return g_steal_pointer(&tree);
}
