/* The first pass counts steps to the nearest source along the slowest axis, for many columns at a
 * time. Each later pass takes the lower envelope of the parabolas that stand on a line's squared
 * distances (Felzenszwalb and Huttenlocher, "Distance transforms of sampled functions", 2012). The
 * output holds those squares between passes, in units that keep floats from overflowing. */
#include "core/edt/edt.h"

#include <math.h>

#include "core/base/items.h"
#include "core/base/limit.h"
#include "core/edt/nearby.h"

#define COLUMNS 2048 /* that the first pass sweeps together */
#define BUNDLE                                                                                     \
    TS_NEARBY_WIDTH    /* strided lines that are fetched together: a cache line of floats          \
                        */
#define JOB_SIZE 32768 /* elements, at least, for a thread to take at a time */
#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* A corner of the lower convex hull of the points (place, square + weight × place²). */
typedef struct {
    double place, height, square;
} Site;

typedef struct {
    double *lines; /* BUNDLE of them, or one if they are contiguous */
    Site *hull;
    int32_t *winners, *moved;
    float *padded, *lowered; /* the first has TS_NEARBY_REACH padded rows before it */
} Scratch;

typedef struct {
    const TsEdt *edt;
    TsTask *task;
    size_t count;
    double unit; /* a power of two, so that it rounds nothing, times the scale */

    int axis;
    size_t length, stride, pitch;
    double weight; /* the axis's step, squared */
    bool is_last;
    bool floats_do; /* they hold short distances as well as the output does */
    size_t span;    /* columns or bundles in a job */
    size_t pieces;  /* bundles in all */
    Scratch *scratch;
} Pass;

ALWAYS_INLINE double get(const void *array, size_t index, bool wide)
{
    return wide ? ((const double *)array)[index] : ((const float *)array)[index];
}

ALWAYS_INLINE void put(void *array, size_t index, double value, bool wide)
{
    if (wide)
        ((double *)array)[index] = value;
    else
        ((float *)array)[index] = (float)value;
}

/* Counts are kept in the output's own type, where infinity needs no special case. A float stops
 * counting at 2²⁴, so longer axes count in double. */
#define DEFINE_SWEEP(name, Item, Count)                                                            \
    static void name(const Pass *pass, size_t first, size_t width)                                 \
    {                                                                                              \
        typedef Item item;                                                                         \
        typedef Count count;                                                                       \
        const TsEdt *edt = pass->edt;                                                              \
        uint8_t spare[COLUMNS];                                                                    \
        count run[COLUMNS];                                                                        \
        for (size_t i = 0; i < width; i++)                                                         \
            run[i] = INFINITY;                                                                     \
        for (size_t row = 0; row < pass->length && !is_cancelled(pass, row); row++) {              \
            size_t at = row * pass->stride + first;                                                \
            const uint8_t *flags = ts_items_flags(edt->pixel_type, edt->pixels, at, width, spare); \
            item *out = (item *)edt->distances + at;                                               \
            for (size_t i = 0; i < width; i++) {                                                   \
                count next = run[i] + 1;                                                           \
                run[i] = flags[i] ? next : 0;                                                      \
                out[i] = (item)run[i];                                                             \
            }                                                                                      \
        }                                                                                          \
        for (size_t i = 0; i < width; i++)                                                         \
            run[i] = INFINITY;                                                                     \
        /* A step of zero must leave infinity as it is. */                                         \
        item step = (item)fmax(sqrt(pass->weight), 1e-30), unit = (item)pass->unit;                \
        for (size_t row = pass->length; row-- > 0 && !is_cancelled(pass, row);) {                  \
            size_t at = row * pass->stride + first;                                                \
            item *out = (item *)edt->distances + at;                                               \
            for (size_t i = 0; edt->nearest && i < width; i++)                                     \
                edt->nearest[pass->axis * pass->count + at + i] =                                  \
                    nearer_index(row, out[i], run[i] + 1);                                         \
            for (size_t i = 0; i < width; i++) {                                                   \
                count before = out[i], after = run[i] + 1;                                         \
                run[i] = before < after ? before : after;                                          \
                item distance = (item)run[i] * step;                                               \
                out[i] = distance * (pass->is_last ? unit : distance);                             \
            }                                                                                      \
        }                                                                                          \
    }

static inline bool is_cancelled(const Pass *pass, size_t row)
{
    return row % 1024 == 0 && ts_task_cancelled(pass->task);
}

static inline int32_t nearer_index(size_t row, double before, double after)
{
    double index = before <= after ? (double)row - before : (double)row + after;
    return isfinite(index) ? (int32_t)index : -1;
}

DEFINE_SWEEP(sweep_floats, float, float)
DEFINE_SWEEP(sweep_long_floats, float, double)
DEFINE_SWEEP(sweep_doubles, double, double)

static void sweep(size_t job, G_GNUC_UNUSED int worker, void *data)
{
    const Pass *pass = data;
    size_t first = job * pass->span, width = MIN(pass->span, pass->stride - first);
    if (pass->edt->wide)
        sweep_doubles(pass, first, width);
    else if (pass->length > 1 << 24)
        sweep_long_floats(pass, first, width);
    else
        sweep_floats(pass, first, width);
}

/* Lowers line[0 … count) to the envelope. `winners` is NULL, or receives `offset` plus the place of
 * each one's parabola. */
ALWAYS_INLINE void lower(double *line, ptrdiff_t count, double weight, Site *hull, int32_t *winners,
                         int32_t offset)
{
    Site *top = hull - 1;
    for (ptrdiff_t i = 0; i < count; i++) {
        double place = (double)i, height = line[i] + weight * place * place;
        if (height == INFINITY)
            continue;
        while (top > hull && (height - top->height) * (top->place - top[-1].place) <=
                                 (top->height - top[-1].height) * (place - top->place))
            top--;
        *++top = (Site){place, height, line[i]};
    }
    if (top < hull)
        return;
    top[1] = (Site){0, 0, INFINITY};
    const Site *site = hull;
    for (ptrdiff_t i = 0; i < count; i++) {
        double away = (double)i - site->place, least = site->square + weight * away * away;
        for (;; site++) {
            away = (double)i - site[1].place;
            double next = site[1].square + weight * away * away;
            if (next > least)
                break;
            least = next;
        }
        line[i] = least;
        if (winners)
            winners[i] = offset + (int32_t)site->place;
    }
}

/* Nothing beyond a zero can beat it, so each stretch between zeros is a problem of its own. */
static void lower_line(const Pass *pass, double *line, const Scratch *scratch)
{
    ptrdiff_t length = (ptrdiff_t)pass->length;
    for (ptrdiff_t i = 0; scratch->winners && i < length; i++)
        scratch->winners[i] = (int32_t)i;
    for (ptrdiff_t at = 0; at < length;) {
        while (at < length && line[at] == 0)
            at++;
        ptrdiff_t start = MAX(at - 1, 0);
        while (at < length && line[at] != 0)
            at++;
        ptrdiff_t count = MIN(at + 1, length) - start;
        if (scratch->winners)
            lower(line + start, count, pass->weight, scratch->hull, scratch->winners + start,
                  (int32_t)start);
        else
            lower(line + start, count, pass->weight, scratch->hull, NULL, 0);
    }
}

/* Gives each element of the line at `first` the indices that its winner had. */
static void follow_winners(const Pass *pass, size_t first, const Scratch *scratch)
{
    for (int axis = 0; axis <= pass->axis; axis++) {
        int32_t *indices = pass->edt->nearest + axis * pass->count + first;
        for (size_t i = 0; i < pass->length; i++)
            scratch->moved[i] = axis == pass->axis ? scratch->winners[i]
                                                   : indices[scratch->winners[i] * pass->stride];
        for (size_t i = 0; i < pass->length; i++)
            indices[i * pass->stride] = scratch->moved[i];
    }
}

ALWAYS_INLINE bool lower_from_nearby(const Pass *pass, size_t first, size_t width,
                                     const Scratch *scratch, bool wide)
{
    void *array = pass->edt->distances;
    size_t length = pass->length, stride = pass->stride;
    float *restrict padded = scratch->padded, *restrict lowered = scratch->lowered;
    if (stride > 1) {
        for (size_t i = 0; i < length; i++)
            for (size_t line = 0; line < BUNDLE; line++)
                padded[i * BUNDLE + line] =
                    line < width ? (float)get(array, first + i * stride + line, wide) : 0;
        if (!ts_nearby_lower(padded, length, BUNDLE, (float)pass->weight, lowered))
            return false;
        for (size_t i = 0; i < length; i++)
            for (size_t line = 0; line < width; line++)
                put(array, first + i * stride + line, lowered[i * BUNDLE + line], wide);
        return true;
    }
    for (size_t i = 0; i < length; i++)
        padded[i] = (float)get(array, first + i, wide);
    if (!ts_nearby_lower(padded, (length + BUNDLE - 1) / BUNDLE, 1, (float)pass->weight, lowered))
        return false;
    double unit = pass->unit;
    for (size_t i = 0; i < length; i++)
        put(array, first + i, (wide ? sqrt((double)lowered[i]) : sqrtf(lowered[i])) * unit, wide);
    return true;
}

ALWAYS_INLINE void lower_bundle(const Pass *pass, size_t piece, const Scratch *scratch, bool wide)
{
    void *array = pass->edt->distances;
    size_t length = pass->length, stride = pass->stride, pitch = pass->pitch;
    size_t across = (stride + BUNDLE - 1) / BUNDLE, column = piece % across * BUNDLE;
    size_t first = piece / across * length * stride + column, width = MIN(BUNDLE, stride - column);
    double *lines = scratch->lines, unit = pass->unit;
    /* A constant width lets the usual case copy whole vectors. */
    if (scratch->padded && (width == BUNDLE ? lower_from_nearby(pass, first, BUNDLE, scratch, wide)
                                            : lower_from_nearby(pass, first, width, scratch, wide)))
        return;

    if (stride == 1)
        for (size_t i = 0; i < length; i++)
            lines[i] = get(array, first + i, wide);
    else
        for (size_t i = 0; i < length; i++)
            for (size_t line = 0; line < width; line++)
                lines[line * pitch + i] = get(array, first + i * stride + line, wide);

    for (size_t line = 0; line < width; line++) {
        lower_line(pass, lines + line * pitch, scratch);
        if (scratch->winners)
            follow_winners(pass, first + line, scratch);
    }

    /* Only the last pass has contiguous lines. */
    if (stride == 1)
        for (size_t i = 0; i < length; i++)
            put(array, first + i, (wide ? sqrt(lines[i]) : sqrtf((float)lines[i])) * unit, wide);
    else
        for (size_t i = 0; i < length; i++)
            for (size_t line = 0; line < width; line++)
                put(array, first + i * stride + line, lines[line * pitch + i], wide);
}

static void lower_bundles(size_t job, int worker, void *data)
{
    const Pass *pass = data;
    for (size_t piece = job * pass->span; piece < MIN((job + 1) * pass->span, pass->pieces);
         piece++) {
        if (pass->edt->wide)
            lower_bundle(pass, piece, &pass->scratch[worker], true);
        else
            lower_bundle(pass, piece, &pass->scratch[worker], false);
    }
}

static void run_jobs(Pass *pass, size_t count, TsLoopBody body)
{
    (pass->edt->is_a_step ? ts_parallel_for : ts_parallel_stage)(pass->task, count, body, pass);
}

static void run_sweeps(Pass *pass)
{
    size_t threads = pass->count < JOB_SIZE ? 1 : ts_task_threads(pass->task);
    size_t share = (pass->stride + threads - 1) / threads;
    pass->span = MIN((share + BUNDLE - 1) / BUNDLE * BUNDLE, COLUMNS);
    run_jobs(pass, (pass->stride + pass->span - 1) / pass->span, sweep);
}

static bool run_envelopes(Pass *pass, GError **error)
{
    size_t width = MIN(BUNDLE, pass->stride);
    pass->pieces =
        pass->count / pass->length / pass->stride * ((pass->stride + BUNDLE - 1) / BUNDLE);
    pass->span = JOB_SIZE / (width * pass->length) + 1;
    pass->pitch = (pass->length + 7) / 8 * 8 | 8; /* an odd number of cache lines */
    size_t jobs = (pass->pieces + pass->span - 1) / pass->span;
    size_t workers = MIN((size_t)ts_task_threads(pass->task), jobs);

    size_t each = pass->pitch * (width * sizeof(double) + sizeof(Site) + 2 * sizeof(int32_t)) + 64;
    size_t row = pass->stride > 1 ? BUNDLE : 1, lead = TS_NEARBY_REACH * row;
    size_t body = (pass->length * row + BUNDLE - 1) / BUNDLE * BUNDLE;
    size_t floats = pass->floats_do && !pass->edt->nearest ? 2 * (lead + body) : 0;
    each += floats * sizeof(float);
    g_autofree char *memory = ts_alloc(workers, each, error);
    g_autofree Scratch *scratch = g_new0(Scratch, workers);
    if (!memory)
        return false;
    for (size_t i = 0; i < workers; i++) {
        float *padded = (float *)(void *)(memory + i * each);
        if (floats) {
            for (size_t j = 0; j < 2 * lead + body; j++)
                padded[j] = INFINITY;
            scratch[i].padded = padded + lead;
            scratch[i].lowered = padded + 2 * lead + body;
        }
        scratch[i].lines = (double *)(void *)(padded + floats);
        scratch[i].hull = (Site *)(scratch[i].lines + width * pass->pitch);
        scratch[i].moved = (int32_t *)(scratch[i].hull + pass->pitch + 1);
        scratch[i].winners = pass->edt->nearest ? scratch[i].moved + pass->pitch : NULL;
    }
    pass->scratch = scratch;
    run_jobs(pass, jobs, lower_bundles);
    return true;
}

bool ts_edt_run(const TsEdt *edt, TsTask *task, GError **error)
{
    Pass pass = {.edt = edt, .task = task, .count = 1, .floats_do = true};
    double longest = 0;
    for (int axis = 0; axis < edt->dim; axis++) {
        pass.count *= edt->size[axis];
        if (edt->size[axis] > 1)
            longest = fmax(longest, edt->step ? fabs(edt->step[axis]) : 1);
    }
    double unit = longest > 0 ? ldexp(1, ilogb(longest)) : 1;
    pass.unit = unit * (edt->scale > 0 ? edt->scale : 1);

    /* An axis of one element needs no pass, unless there is no other. */
    bool swept = false;
    pass.stride = pass.count;
    for (pass.axis = 0; pass.axis < edt->dim && pass.count > 0; pass.axis++) {
        pass.length = edt->size[pass.axis];
        pass.stride /= MAX(pass.length, 1);
        if (pass.length == 1 && (swept || pass.count > 1)) {
            for (size_t i = 0; edt->nearest && i < pass.count; i++)
                edt->nearest[pass.axis * pass.count + i] = 0;
            continue;
        }
        double step = pass.length == 1 ? 1 : (edt->step ? edt->step[pass.axis] : 1) / unit;
        pass.weight = step * step;
        pass.is_last = pass.stride == 1;
        pass.floats_do &= !edt->wide || 16 * step == rint(16 * step);
        if (!edt->is_a_step)
            ts_task_stage(task, (double)pass.axis / edt->dim, (pass.axis + 1.0) / edt->dim);
        if (!swept)
            run_sweeps(&pass);
        else if (!run_envelopes(&pass, error))
            return false;
        if (!ts_task_check(task, error))
            return false;
        swept = true;
    }
    return true;
}
