#include "core/geodesic/cholesky.h"

#include "core/base/limit.h"

#define STRIP TS_PRODUCT_COLUMNS
/* The pivots that update the rest of a front at once, so that their columns stay in the cache. */
#define BLOCK 48
/* From this many rows, the trunk's updates are shared among threads. */
#define SHARED_HEIGHT 160

/* In a wide front, a block's rows are each scaled to this power of 2 and multiplied as doubles. A
 * sum of at least TRUSTED has lost nothing to the entries that fell below TS_WIDE_FLOOR. */
#define ROW_SCALE 480
#define TRUSTED 0x1p40

/* A front's lower triangle, by columns. One of the two arrays is set. */
typedef struct {
    double *plain;
    TsWide *wide;
    int size; /* its height, padded to whole strips */
} Dense;

typedef struct {
    TsFactor *factor;
    const TsStencil *stencil;
    const TsKernels *kernels;
    TsTask *task;
    double diagonal; /* where the speed is the same everywhere */
    Dense *dense;    /* of each front, from its elimination until its parent's */
    atomic_bool failed;
} Job;

/* The update of a front's later columns by one block of its pivots. */
typedef struct {
    const Job *job;
    Dense dense;
    int first, depth, from;
    double *scaled; /* for a wide front: the block's rows as doubles */
    int *shifts;    /* and the power of 2 that each was divided by */
} Update;

static void dense_clear(Dense *dense)
{
    g_clear_pointer(&dense->plain, g_free);
    g_clear_pointer(&dense->wide, g_free);
}

static void add_entry(const Dense *dense, int row, int column, double value)
{
    size_t at = (size_t)column * dense->size + row;
    if (dense->plain)
        dense->plain[at] = value * ldexp(1, 2 * TS_FACTOR_SCALE);
    else
        dense->wide[at] = ts_wide(value, 2 * TS_FACTOR_SCALE);
}

static void add_child(const Job *job, const Dense *dense, int index)
{
    const TsFront *child = &job->factor->tree->fronts[index];
    const int *lifted = job->factor->tree->lifted + child->rows;
    const Dense *from = &job->dense[index];
    for (int j = child->width; j < child->height; j++) {
        size_t in = (size_t)j * from->size, out = (size_t)lifted[j] * dense->size;
        for (int i = j; dense->plain && i < child->height; i++)
            dense->plain[out + lifted[i]] += from->plain[in + i];
        for (int i = j; dense->wide && i < child->height; i++)
            dense->wide[out + lifted[i]] =
                ts_wide_add(dense->wide[out + lifted[i]],
                            from->wide ? from->wide[in + i] : ts_wide(from->plain[in + i], 0));
    }
}

static bool assemble(const Job *job, const TsFront *front, bool is_wide, Dense *dense)
{
    const TsFronts *tree = job->factor->tree;
    const TsStencil *stencil = job->stencil;
    size_t size = dense->size = (front->height + STRIP - 1) / STRIP * STRIP;
    if (is_wide ? !(dense->wide = g_try_new(TsWide, size * size))
                : !(dense->plain = g_try_malloc0_n(size * size, sizeof(double))))
        return false;
    for (size_t i = 0; is_wide && i < size * size; i++)
        dense->wide[i] = TS_WIDE_ZERO;
    const double *slowness = stencil->medium->slowness;
    for (int j = 0; j < front->width; j++) {
        int unknown = front->first + j;
        add_entry(dense, j, j,
                  slowness ? ts_stencil_diagonal(stencil, slowness[tree->nodes[unknown]])
                           : job->diagonal);
        for (int e = tree->entry_starts[unknown]; e < tree->entry_starts[unknown + 1]; e++)
            add_entry(dense, tree->entry_rows[e], j, -stencil->weights[tree->entry_kinds[e]]);
    }
    for (int child = front->child; child >= 0; child = tree->fronts[child].sibling)
        add_child(job, dense, child);
    return true;
}

static void update_plain(size_t index, G_GNUC_UNUSED int worker, void *data)
{
    const Update *update = data;
    size_t size = update->dense.size, column = update->from + index * STRIP;
    update->job->kernels->subtract_products(update->dense.plain + update->first * size + column,
                                            size, update->depth, (int)(size - column),
                                            update->dense.plain + column * size + column);
}

static void update_wide(size_t index, G_GNUC_UNUSED int worker, void *data)
{
    const Update *update = data;
    size_t size = update->dense.size, first = update->from + index * STRIP;
    g_autofree double *sums = g_new0(double, STRIP *size);
    update->job->kernels->subtract_products(update->scaled + first, size, update->depth,
                                            (int)(size - first), sums + first);
    const TsWide *block = update->dense.wide + update->first * size;
    for (size_t j = first; j < first + STRIP; j++) {
        TsWide *column = update->dense.wide + j * size;
        for (size_t i = j; i < size; i++) {
            double sum = sums[(j - first) * size + i];
            int shift = update->shifts[i] + update->shifts[j];
            if (-sum >= TRUSTED)
                column[i] = ts_wide_add(column[i], ts_wide(sum, shift));
            else if (column[i].exponent < shift + 100) /* else it could not matter */
                for (int k = 0; k < update->depth; k++)
                    column[i] = ts_wide_less(column[i], block[k * size + i], block[k * size + j]);
        }
    }
}

static void update_rest(Update *update, TsLoopBody body, bool shared)
{
    int rest = update->dense.size - update->from;
    if (shared && rest >= SHARED_HEIGHT)
        ts_parallel_for(update->job->task, rest / STRIP, body, update);
    else
        for (int index = 0; index < rest / STRIP; index++)
            body(index, 0, update);
}

/* Finishes the pivots of one strip. False if an entry is so small that a product could underflow.
 */
static bool pivot_strip(const Dense *dense, int first, int width)
{
    size_t size = dense->size;
    for (int j = first; j < MIN(first + STRIP, width); j++) {
        double *restrict column = dense->plain + j * size;
        double inverse = 1 / sqrt(column[j]), small = 0;
        for (size_t i = j; i < size; i++) {
            small = column[i] < 0 && column[i] > -1 ? 1 : small;
            column[i] *= inverse;
        }
        if (small != 0)
            return false;
        for (int later = j + 1; later < first + STRIP; later++) {
            double *restrict target = dense->plain + later * size, weight = column[later];
            for (size_t i = later; i < size; i++)
                target[i] -= weight * column[i];
        }
    }
    return true;
}

static bool eliminate_plain(const Job *job, const Dense *dense, int width, bool shared)
{
    for (int first = 0; first < width && !ts_task_cancelled(job->task); first += BLOCK) {
        Update update = {job, *dense, first, .from = first};
        for (; update.from < MIN(first + BLOCK, width); update.from += STRIP) {
            if ((update.depth = update.from - first) > 0)
                update_plain(0, 0, &update);
            if (!pivot_strip(dense, update.from, width))
                return false;
        }
        update.depth = MIN(BLOCK, width - first);
        update_rest(&update, update_plain, shared);
    }
    return true;
}

static void pivot_wide(const Dense *dense, int j, int end)
{
    size_t size = dense->size;
    TsWide *column = dense->wide + j * size;
    int odd = column[j].exponent & 1;
    TsWide root = ts_wide(sqrt(column[j].digits * (1 + odd)), (column[j].exponent - odd) / 2);
    for (size_t i = j; i < size; i++)
        column[i] = ts_wide_divide(column[i], root);
    for (int later = j + 1; later < end; later++)
        for (size_t i = later; column[later].digits != 0 && i < size; i++)
            dense->wide[later * size + i] =
                ts_wide_less(dense->wide[later * size + i], column[i], column[later]);
}

static void eliminate_wide(const Job *job, const Dense *dense, int width, bool shared)
{
    size_t size = dense->size;
    g_autofree double *scaled = g_new(double, BLOCK *size);
    g_autofree int *shifts = g_new(int, size);
    for (int first = 0; first < width && !ts_task_cancelled(job->task); first += BLOCK) {
        int depth = MIN(BLOCK, width - first), from = first + (depth + STRIP - 1) / STRIP * STRIP;
        for (int j = first; j < first + depth; j++)
            pivot_wide(dense, j, from);
        const TsWide *block = dense->wide + first * size;
        for (size_t i = from; i < size; i++) {
            int top = TS_WIDE_ZERO.exponent;
            for (int k = 0; k < depth; k++)
                top = MAX(top, block[k * size + i].exponent);
            shifts[i] = top - ROW_SCALE;
            for (int k = 0; k < depth; k++)
                scaled[k * size + i] = ts_wide_narrow(block[k * size + i], -shifts[i]);
        }
        update_rest(&(Update){job, *dense, first, depth, from, scaled, shifts}, update_wide,
                    shared);
    }
}

static bool keep_panel(TsFactor *factor, int index, const Dense *dense)
{
    const TsFront *front = &factor->tree->fronts[index];
    size_t height = front->height, item = dense->wide ? sizeof(TsWide) : sizeof(double);
    const char *from = dense->wide ? (char *)dense->wide : (char *)dense->plain;
    char *to = (char *)(factor->panels + front->panel);
    if (dense->wide)
        to = (char *)(factor->wide_panels[index] = g_try_new(TsWide, height * front->width));
    for (size_t j = 0; to && j < (size_t)front->width; j++)
        memcpy(to + (j * height + j) * item, from + (j * dense->size + j) * item,
               (height - j) * item);
    return to != NULL;
}

static bool eliminate(Job *job, int index, bool shared)
{
    const TsFront *fronts = job->factor->tree->fronts, *front = &fronts[index];
    Dense *dense = &job->dense[index];
    bool is_wide = false;
    for (int child = front->child; child >= 0; child = fronts[child].sibling)
        is_wide |= job->dense[child].wide != NULL;
    if (!is_wide && !assemble(job, front, false, dense))
        return false;
    if (is_wide || !eliminate_plain(job, dense, front->width, shared)) {
        dense_clear(dense);
        if (!assemble(job, front, true, dense))
            return false;
        eliminate_wide(job, dense, front->width, shared);
    }
    for (int child = front->child; child >= 0; child = fronts[child].sibling)
        dense_clear(&job->dense[child]);
    return keep_panel(job->factor, index, dense);
}

static void eliminate_branch(Job *job, size_t branch)
{
    const TsFronts *tree = job->factor->tree;
    for (int index = tree->branches[branch];
         index >= 0 && !job->failed && !ts_task_cancelled(job->task);
         index = tree->fronts[index].next)
        if (!eliminate(job, index, branch == 0))
            job->failed = true;
}

static void eliminate_side_branch(size_t index, G_GNUC_UNUSED int worker, void *data)
{
    eliminate_branch(data, index + 1);
}

static void clear_factor(void *data)
{
    TsFactor *factor = data;
    for (int index = 0; index < factor->tree->n_fronts; index++)
        g_free(factor->wide_panels[index]);
    g_free(factor->wide_panels);
    g_free(factor->panels);
}

void ts_factor_unref(TsFactor *factor)
{
    if (factor)
        g_atomic_rc_box_release_full(factor, clear_factor);
}

TsFactor *ts_factor_new(const TsFronts *tree, const TsStencil *stencil, const TsKernels *kernels,
                        TsTask *task, GError **error)
{
    g_autoptr(TsFactor) factor = g_atomic_rc_box_new0(TsFactor);
    factor->tree = tree;
    factor->wide_panels = g_new0(TsWide *, tree->n_fronts);
    if (!(factor->panels = ts_alloc(tree->factor_size, sizeof(double), error)))
        return NULL;
    g_autofree Dense *dense = g_new0(Dense, tree->n_fronts);
    Job job = {factor,
               stencil,
               kernels,
               task,
               ts_stencil_diagonal(stencil, stencil->medium->slowest),
               .dense = dense};
    ts_parallel_stage(task, tree->n_branches - 1, eliminate_side_branch, &job);
    eliminate_branch(&job, 0);
    for (int index = 0; index < tree->n_fronts; index++)
        dense_clear(&dense[index]);
    if (job.failed)
        ts_fail(error, TS_ERROR_LIMIT, _("The grid is too large to factorise."));
    return !job.failed && ts_task_check(task, error) ? g_steal_pointer(&factor) : NULL;
}
