/* Marching squares. A cell's corners run anticlockwise from its lowest node, and edge e joins
 * corners e and e + 1. A line enters by an edge that goes from above to below.
 *
 * Threads find the cells that the level cuts, and later place the points. Between the two, one
 * thread follows the lines, looking at nothing but a byte for each cell. */
#include "core/base/limit.h"
#include "core/geometry/contour-level.h"

#define BAND_CELLS 131072

/* A cell's byte is 0 unless a line passes. Its low bits are the corners that are above the level.
 */
#define JOINED 16 /* a saddle, whose high corners join */
#define ENTERED(edge) (32 << ((edge) >> 1))

static const int corner_x[] = {0, 1, 1, 0}, corner_y[] = {0, 0, 1, 1};

typedef struct {
    const TsSamples *samples;
    int width;
    uint8_t *cells; /* at the index of their lowest node, with a blank row before and after */
    atomic_size_t n_entries;
    bool has_heads;  /* some line may be open */
    uint32_t *steps; /* for each point, 4 × its cell + its edge */
    size_t n_steps;
    TsLines *lines;
} Tracer;

/* A bit for each edge that a line enters by. */
static int entries_of(int cell)
{
    return cell & ~((cell & 14) >> 1 | cell << 3) & 15;
}

static void combine_rows(const uint8_t *low, const uint8_t *high, int count,
                         uint8_t *restrict cells)
{
    for (int i = 0; i < count; i++) {
        uint8_t above = low[i] + 2 * low[i + 1] + 4 * high[i + 1] + 8 * high[i];
        uint8_t any = low[i] | low[i + 1] | high[i] | high[i + 1];
        cells[i] = (above != 15) & (any == TS_ABOVE) ? above : 0;
    }
}

static bool is_joined(const TsSamples *samples, int i, int j)
{
    double sum = 0;
    for (int corner = 0; corner < 4; corner++)
        sum += ts_samples_at(samples, i + corner_x[corner], j + corner_y[corner], 0);
    return sum >= 4 * samples->level;
}

static void mark_rows(size_t start, size_t end, void *data)
{
    Tracer *tracer = data;
    size_t width = tracer->width, n_entries = 0;
    g_autofree uint8_t *sides = g_malloc(2 * width);
    ts_samples_classify(tracer->samples, (int)start, 0, sides + (start & 1) * width);
    for (size_t j = start; j < end; j++) {
        uint8_t *high = sides + (~j & 1) * width, *cells = tracer->cells + j * width;
        ts_samples_classify(tracer->samples, (int)j + 1, 0, high);
        combine_rows(sides + (j & 1) * width, high, (int)width - 1, cells);
        cells[width - 1] = 0;
        for (size_t i = 0; (i = ts_skip_zeros(cells, i, width)) < width; i++) {
            bool saddle = cells[i] == 5 || cells[i] == 10;
            n_entries += 1 + saddle;
            if (saddle && is_joined(tracer->samples, (int)i, (int)j))
                cells[i] |= JOINED;
        }
    }
    tracer->n_entries += n_entries;
}

static int exit_edge(int cell, int edge)
{
    /* By the corner across from the entry's first one, and the corner behind that. */
    static const uint8_t turns[2][4] = {{3, 3, 2, 1}, {3, 1, 2, 1}};
    int ahead = (cell & 15) * 17 >> (edge + 2) & 3;
    return (edge + turns[(cell & JOINED) != 0][ahead]) & 3;
}

static ptrdiff_t across(const Tracer *tracer, int edge)
{
    ptrdiff_t steps[4] = {-tracer->width, 1, tracer->width, -1};
    return steps[edge];
}

static void follow(Tracer *tracer, ptrdiff_t cell, int edge)
{
    uint8_t *cells = tracer->cells;
    uint32_t *step = tracer->steps + tracer->n_steps;
    bool closed = true;
    while (closed && !(cells[cell] & ENTERED(edge))) {
        cells[cell] |= ENTERED(edge);
        *step++ = (uint32_t)(4 * cell + edge);
        int out = exit_edge(cells[cell], edge);
        closed = cells[cell + across(tracer, out)] != 0;
        if (!closed)
            *step++ = (uint32_t)(4 * cell + out);
        cell += across(tracer, out);
        edge = (out + 2) & 3;
    }
    TsLine line = {tracer->n_steps, step - tracer->steps - tracer->n_steps, closed};
    g_array_append_val(tracer->lines->lines, line);
    tracer->n_steps += line.count;
}

/* Open lines first, from their heads; what is left is loops. */
static void follow_all(Tracer *tracer, size_t count, TsTask *task)
{
    const uint8_t *cells = tracer->cells;
    for (int loops = !tracer->has_heads; loops < 2; loops++) {
        for (size_t cell = 0; (cell = ts_skip_zeros(cells, cell, count)) < count; cell++) {
            for (int entries = entries_of(cells[cell]); entries; entries &= entries - 1) {
                int edge = __builtin_ctz(entries);
                if (!(cells[cell] & ENTERED(edge)) && !ts_task_cancelled(task) &&
                    (loops || !cells[(ptrdiff_t)cell + across(tracer, edge)]))
                    follow(tracer, (ptrdiff_t)cell, edge);
            }
        }
    }
}

static void place_points(size_t start, size_t end, void *data)
{
    const Tracer *tracer = data;
    const TsSamples *samples = tracer->samples;
    for (size_t p = start; p < end; p++) {
        uint32_t cell = tracer->steps[p] / 4, from = tracer->steps[p] % 4, to = (from + 1) % 4;
        int i = (int)(cell % (uint32_t)tracer->width), j = (int)(cell / (uint32_t)tracer->width);
        double part = ts_crossing(ts_samples_at(samples, i + corner_x[from], j + corner_y[from], 0),
                                  ts_samples_at(samples, i + corner_x[to], j + corner_y[to], 0),
                                  samples->level);
        double x = i + corner_x[from] + part * (corner_x[to] - corner_x[from]);
        double y = j + corner_y[from] + part * (corner_y[to] - corner_y[from]);
        g_array_index(tracer->lines->points, TsPoint, p) = (TsPoint){
            ts_grid_coordinate(&samples->grid, 0, x), ts_grid_coordinate(&samples->grid, 1, y)};
    }
}

TsLines *ts_samples_lines(const TsSamples *samples, TsTask *task, GError **error)
{
    size_t width = samples->grid.n[0], rows = samples->grid.n[1] - 1, count = width * rows;
    g_autofree uint8_t *memory = g_malloc(count + 2 * width);
    memset(memory, 0, width);
    memset(memory + width + count, 0, width);
    g_autoptr(TsLines) lines = ts_lines_new();
    Tracer tracer = {samples, (int)width, .cells = memory + width,
                     .has_heads = samples->values || samples->open_border, .lines = lines};
    ts_parallel_ranges(task, rows, 8 + BAND_CELLS / width, mark_rows, &tracer);
    if (!ts_task_check(task, error) ||
        (samples->pixels && !ts_check_elements((double)tracer.n_entries, error)))
        return NULL;
    g_autofree uint32_t *steps = g_new(uint32_t, (1 + tracer.has_heads) * tracer.n_entries + 1);
    tracer.steps = steps;
    follow_all(&tracer, count, task);
    g_array_set_size(lines->points, tracer.n_steps);
    ts_parallel_ranges(task, tracer.n_steps, 16384, place_points, &tracer);
    return ts_task_check(task, error) ? g_steal_pointer(&lines) : NULL;
}

TsLines *ts_contour_lines(const TsGrid *grid, const double *values, double level)
{
    return ts_samples_lines(&(TsSamples){*grid, values, .level = level}, &(TsTask){.threads = 1},
                            NULL);
}
