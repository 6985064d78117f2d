#include "core/geodesic/substitution.h"

#include "core/base/limit.h"

/* A front's values are scaled so that the largest is 2 to this power, and then used as doubles. A
 * sum of at least TRUSTED has lost nothing to the values that fell below TS_WIDE_FLOOR. */
#define VALUE_SCALE 400
#define TRUSTED 0x1p70

typedef struct {
    const TsFactor *factor;
    TsWide *values; /* of each unknown */
    double *logs;
} Solve;

static TsWide entry(const TsFactor *factor, int index, int row, int column)
{
    const TsFront *front = &factor->tree->fronts[index];
    size_t at = (size_t)column * front->height + row;
    return factor->wide_panels[index] ? factor->wide_panels[index][at]
                                      : ts_wide(factor->panels[front->panel + at], 0);
}

/* L·y = b. Only the fronts between a start and the root have anything to do. */
static void go_forward(const Solve *solve, int index)
{
    const TsFront *front = &solve->factor->tree->fronts[index];
    const int *rows = solve->factor->tree->rows + front->rows;
    TsWide *values = solve->values;
    for (int j = 0; j < front->width; j++) {
        if (values[rows[j]].digits == 0)
            continue;
        TsWide value = ts_wide_divide(values[rows[j]], entry(solve->factor, index, j, j));
        values[rows[j]] = value;
        for (int i = j + 1; i < front->height; i++)
            values[rows[i]] =
                ts_wide_less(values[rows[i]], entry(solve->factor, index, i, j), value);
    }
}

static double dot(const double *a, const double *b, int count)
{
    double sums[4] = {0};
    int i = 0;
    for (; i + 4 <= count; i += 4)
        for (int lane = 0; lane < 4; lane++)
            sums[lane] += a[i + lane] * b[i + lane];
    for (; i < count; i++)
        sums[0] += a[i] * b[i];
    return sums[0] + sums[1] + sums[2] + sums[3];
}

/* Lᵀ·φ = y, in doubles for as long as they will do. Returns how many pivots are left. */
static int go_back_plainly(const Solve *solve, const TsFront *front, double *scaled)
{
    const int *rows = solve->factor->tree->rows + front->rows;
    TsWide *values = solve->values;
    int top = TS_WIDE_ZERO.exponent;
    for (int i = 0; i < front->height; i++)
        top = MAX(top, values[rows[i]].exponent - (i < front->width ? TS_FACTOR_SCALE : 0));
    if (top == TS_WIDE_ZERO.exponent)
        return 0;
    int shift = VALUE_SCALE - top;
    for (int i = front->width; i < front->height; i++)
        scaled[i] = ts_wide_narrow(values[rows[i]], shift);
    for (int j = front->width - 1; j >= 0; j--) {
        const double *column = solve->factor->panels + front->panel + (size_t)j * front->height;
        double sum = ts_wide_narrow(values[rows[j]], shift) -
                     dot(column + j + 1, scaled + j + 1, front->height - j - 1);
        if (sum < TRUSTED)
            return j + 1;
        scaled[j] = sum / column[j];
        values[rows[j]] = ts_wide(scaled[j], -shift);
    }
    return 0;
}

static void go_back(const Solve *solve, int index, double *scaled)
{
    const TsFactor *factor = solve->factor;
    const TsFront *front = &factor->tree->fronts[index];
    const int *rows = factor->tree->rows + front->rows;
    TsWide *values = solve->values;
    int left = factor->wide_panels[index] ? front->width : go_back_plainly(solve, front, scaled);
    for (int j = left - 1; j >= 0; j--) {
        TsWide sum = values[rows[j]];
        for (int i = j + 1; i < front->height; i++)
            sum = ts_wide_less(sum, entry(factor, index, i, j), values[rows[i]]);
        values[rows[j]] = ts_wide_divide(sum, entry(factor, index, j, j));
    }
    for (int unknown = front->first; unknown < front->first + front->width; unknown++)
        solve->logs[factor->tree->nodes[unknown]] = ts_wide_log(values[unknown]);
}

static void go_down_branch(const Solve *solve, size_t branch)
{
    const TsFronts *tree = solve->factor->tree;
    g_autoptr(GArray) order = g_array_new(FALSE, FALSE, sizeof(int));
    int tallest = 0;
    for (int index = tree->branches[branch]; index >= 0; index = tree->fronts[index].next) {
        g_array_append_val(order, index);
        tallest = MAX(tallest, tree->fronts[index].height);
    }
    g_autofree double *scaled = g_new0(double, tallest + 1);
    for (guint i = order->len; i-- > 0;)
        go_back(solve, g_array_index(order, int, i), scaled);
}

static void go_down_side_branch(size_t index, G_GNUC_UNUSED int worker, void *data)
{
    go_down_branch(data, index + 1);
}

bool ts_substitute(const TsFactor *factor, const TsPlace *starts, int n_starts, double *logs,
                   TsTask *task, GError **error)
{
    const TsFronts *tree = factor->tree;
    g_autofree TsWide *values = ts_alloc(tree->n_unknowns, sizeof *values, error);
    if (!values)
        return false;
    for (int unknown = 0; unknown < tree->n_unknowns; unknown++)
        values[unknown] = TS_WIDE_ZERO;
    for (int s = 0; s < n_starts; s++)
        values[tree->unknowns[starts[s].node]] = ts_wide(1, 0);
    Solve solve = {factor, values, .logs = logs};
    for (int index = 0; index < tree->n_fronts; index++)
        go_forward(&solve, index);
    go_down_branch(&solve, 0);
    ts_parallel_for(task, tree->n_branches - 1, go_down_side_branch, &solve);
    return ts_task_check(task, error);
}
