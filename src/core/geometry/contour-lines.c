/* Marching squares. A cell's corners run anticlockwise from its lowest node, and edge e joins
 * corners e and e + 1. A line enters by an edge that goes from above to below. */
#include "core/geometry/contour.h"

#include <string.h>

#include "core/geometry/contour-level.h"

static const int corner_x[] = {0, 1, 1, 0}, corner_y[] = {0, 0, 1, 1};
static const int across_x[] = {0, 1, 0, -1}, across_y[] = {-1, 0, 1, 0};

/* Each node's byte holds its side, and which edges of its cell have been entered. */
#define SIDE 3
#define ENTERED(edge) (16 << (edge))

typedef struct {
    const TsGrid *grid;
    const double *values;
    double level;
    uint8_t *marks;
    TsLines *lines;
} Tracer;

typedef struct {
    int i, j, edge;
} Entry;

static size_t corner_index(const Tracer *tracer, int i, int j, int corner)
{
    return ts_grid_index(tracer->grid, i + corner_x[corner & 3], j + corner_y[corner & 3], 0);
}

static int side(const Tracer *tracer, int i, int j, int corner)
{
    return tracer->marks[corner_index(tracer, i, j, corner)] & SIDE;
}

static bool usable(const Tracer *tracer, int i, int j)
{
    if (i < 0 || j < 0 || i >= tracer->grid->n[0] - 1 || j >= tracer->grid->n[1] - 1)
        return false;
    int all = 0;
    for (int corner = 0; corner < 4; corner++)
        all |= side(tracer, i, j, corner);
    return !(all & TS_UNKNOWN);
}

static void add_crossing(Tracer *tracer, int i, int j, int edge)
{
    int from = edge, to = (edge + 1) & 3;
    double part = ts_crossing(tracer->values[corner_index(tracer, i, j, from)],
                              tracer->values[corner_index(tracer, i, j, to)], tracer->level);
    double x = i + corner_x[from] + part * (corner_x[to] - corner_x[from]);
    double y = j + corner_y[from] + part * (corner_y[to] - corner_y[from]);
    ts_lines_add(tracer->lines, ts_grid_coordinate(tracer->grid, 0, x),
                 ts_grid_coordinate(tracer->grid, 1, y));
}

static int exit_edge(const Tracer *tracer, Entry at)
{
    int opposite = side(tracer, at.i, at.j, at.edge + 2);
    int behind = side(tracer, at.i, at.j, at.edge + 3);
    if (!opposite)
        return (at.edge + (behind ? 2 : 3)) & 3;
    if (behind)
        return (at.edge + 1) & 3;
    /* A saddle: the high corners join when the cell's mean is not below the level. */
    double sum = 0;
    for (int corner = 0; corner < 4; corner++)
        sum += tracer->values[corner_index(tracer, at.i, at.j, corner)];
    return (at.edge + (sum >= 4 * tracer->level ? 1 : 3)) & 3;
}

static void trace(Tracer *tracer, Entry at)
{
    for (;;) {
        uint8_t *mark = &tracer->marks[corner_index(tracer, at.i, at.j, 0)];
        if (*mark & ENTERED(at.edge)) {
            ts_lines_end(tracer->lines, true);
            return;
        }
        *mark |= ENTERED(at.edge);
        add_crossing(tracer, at.i, at.j, at.edge);
        int out = exit_edge(tracer, at);
        Entry next = {at.i + across_x[out], at.j + across_y[out], (out + 2) & 3};
        if (!usable(tracer, next.i, next.j)) {
            add_crossing(tracer, at.i, at.j, out);
            ts_lines_end(tracer->lines, false);
            return;
        }
        at = next;
    }
}

static void find_entries(const Tracer *tracer, int j, GArray *entries)
{
    int width = tracer->grid->n[0];
    const uint8_t *row = tracer->marks + (size_t)j * width, *next = row + width;
    for (int i = 0; i < width - 1; i++) {
        if (i + 8 < width && memcmp(row + i, row + i + 1, 8) == 0 &&
            memcmp(next + i, next + i + 1, 8) == 0 && row[i] == next[i]) {
            i += 7;
            continue;
        }
        if ((row[i] == row[i + 1] && row[i] == next[i] && row[i] == next[i + 1]) ||
            !usable(tracer, i, j))
            continue;
        for (int edge = 0; edge < 4; edge++) {
            Entry entry = {i, j, edge};
            if (side(tracer, i, j, edge) > side(tracer, i, j, edge + 1))
                g_array_append_val(entries, entry);
        }
    }
}

TsLines *ts_contour_lines(const TsGrid *grid, const double *values, double level)
{
    size_t count = (size_t)grid->n[0] * grid->n[1];
    g_autofree uint8_t *marks = g_malloc0(count);
    ts_classify(values, count, level, marks);
    Tracer tracer = {grid, values, level, marks, ts_lines_new()};

    g_autoptr(GArray) entries = g_array_new(FALSE, FALSE, sizeof(Entry));
    for (int j = 0; j < grid->n[1] - 1; j++)
        find_entries(&tracer, j, entries);

    /* Open lines first, from their heads; what is left is loops. */
    for (int loops = 0; loops < 2; loops++) {
        for (guint e = 0; e < entries->len; e++) {
            Entry at = g_array_index(entries, Entry, e);
            if (!(marks[corner_index(&tracer, at.i, at.j, 0)] & ENTERED(at.edge)) &&
                (loops || !usable(&tracer, at.i + across_x[at.edge], at.j + across_y[at.edge])))
                trace(&tracer, at);
        }
    }
    return tracer.lines;
}
