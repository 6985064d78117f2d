#include "io/mesh/wires.h"

#include "core/base/vector.h"

#define SAMPLES_PER_CELL 16
#define LEAST_NODES 256
#define MOST_SAMPLES 2e6

static const double *position(const TsSoup *soup, guint32 vertex)
{
    return (const double *)(void *)soup->vertices->data + 3 * (size_t)vertex;
}

static TsShape *sample_lines(TsSoup *soup, const TsBounds *bounds, GError **error)
{
    TsReader *reader = soup->reader;
    const guint32 *ends = (const guint32 *)(void *)soup->segments->data;
    double total = 0, longest = 0;
    for (size_t i = 0; i < soup->segments->len; i++)
        total += sqrt(ts_distance2(position(soup, ends[2 * i]), position(soup, ends[2 * i + 1])));
    for (int axis = 0; axis < 3; axis++)
        longest = fmax(longest, bounds->high[axis] - bounds->low[axis]);
    double cell = longest / MAX(reader->options->detail, LEAST_NODES);
    if (reader->options->cell > 0)
        cell = fmin(cell, reader->options->cell);
    double step = fmax(cell / SAMPLES_PER_CELL, total / MOST_SAMPLES);

    for (size_t i = 0; step > 0 && i < soup->segments->len; i++) {
        double from[3], along[3], point[3];
        memcpy(from, position(soup, ends[2 * i]), sizeof from);
        ts_subtract(position(soup, ends[2 * i + 1]), from, along);
        int parts = (int)ceil(ts_length(along) / step);
        for (int part = 1; part < parts; part++) {
            for (int axis = 0; axis < 3; axis++)
                point[axis] = from[axis] + along[axis] * part / parts;
            if (!ts_soup_add_vertex(soup, point, error))
                return NULL;
        }
    }
    ts_reader_guess(reader, "as", "curve",
                    _("The file has lines in space, which stand as points at most %.2g apart."),
                    step);
    if (step > cell / 2)
        ts_notices_add(reader->input->notices, TS_NO_REMEDY,
                       _("The lines are too long to follow closely, so distances to them may be "
                         "%.2g too great."),
                       step / 2);
    return ts_shape_from_points(3, position(soup, 0), NULL, soup->vertices->len, &soup->frame,
                                reader->task, error);
}

/* An end is 2 × its segment, plus 1 for the far one. Each vertex has a list of its ends. */
typedef struct {
    const TsSoup *soup;
    const guint32 *ends;
    guint32 *first, *degree; /* for each vertex; the degree counts what is not walked yet */
    guint32 *next;           /* for each end */
    bool *walked;            /* for each segment */
} Net;

static void walk(Net *net, guint32 start, TsLines *lines)
{
    guint32 vertex = start;
    do {
        ts_lines_add(lines, position(net->soup, vertex)[0], position(net->soup, vertex)[1]);
        if (net->degree[vertex] == 0) {
            ts_lines_end(lines, false);
            return;
        }
        while (net->walked[net->first[vertex] / 2])
            net->first[vertex] = net->next[net->first[vertex]];
        guint32 end = net->first[vertex];
        net->walked[end / 2] = true;
        net->degree[vertex]--;
        vertex = net->ends[end ^ 1];
        net->degree[vertex]--;
    } while (vertex != start);
    ts_lines_end(lines, true);
}

/* Blender lists each edge alone and either way round, so the edges are joined here, and what is
 * inside cannot depend on how a curve turns. */
static TsShape *join_lines(TsSoup *soup, GError **error)
{
    size_t n_vertices = soup->vertices->len, n_ends = 2 * (size_t)soup->segments->len;
    if (!ts_check_memory(40.0 * (double)(n_vertices + n_ends), error))
        return NULL;
    g_autofree guint32 *first = g_new0(guint32, n_vertices), *degree = g_new0(guint32, n_vertices);
    g_autofree guint32 *next = g_new0(guint32, n_ends);
    g_autofree bool *walked = g_new0(bool, n_ends / 2);
    Net net = {soup, (const guint32 *)(void *)soup->segments->data, first, degree, next, walked};
    for (size_t end = n_ends; end-- > 0;) {
        guint32 vertex = net.ends[end];
        if (vertex != net.ends[end ^ 1]) {
            next[end] = first[vertex];
            first[vertex] = end;
            degree[vertex]++;
        }
    }
    g_autoptr(GArray) loose = g_array_new(FALSE, FALSE, sizeof(TsPoint));
    for (guint32 vertex = 0; vertex < n_vertices; vertex++)
        if (degree[vertex] == 0)
            g_array_append_vals(loose, position(soup, vertex), 1);
    /* Open curves begin at their loose ends, and all that remains is closed. */
    g_autoptr(TsLines) lines = ts_lines_new();
    for (guint32 vertex = 0; vertex < n_vertices; vertex++)
        if (degree[vertex] == 1)
            walk(&net, vertex, lines);
    for (guint32 vertex = 0; vertex < n_vertices; vertex++)
        while (degree[vertex] > 0)
            walk(&net, vertex, lines);
    soup->frame.outline = TS_OUTLINE_EVEN_ODD;
    return ts_shape_from_lines(NULL, lines, (const TsPoint *)(void *)loose->data, loose->len,
                               &soup->frame, error);
}

TsShape *ts_wires_to_shape(TsSoup *soup, GError **error)
{
    TsReader *reader = soup->reader;
    TsBounds bounds = ts_bounds_empty();
    for (guint32 vertex = 0; vertex < soup->vertices->len; vertex++)
        ts_bounds_add(&bounds, position(soup, vertex));
    int dim = reader->options->list_dim;
    if (!dim && bounds.low[2] == bounds.high[2]) {
        dim = 2;
        ts_reader_guess(reader, "dim", "2", _("The file's lines lie at one z, so they are 2D."));
    }
    reader->input->used.list_dim = dim ? dim : 3;
    return dim == 2 ? join_lines(soup, error) : sample_lines(soup, &bounds, error);
}
