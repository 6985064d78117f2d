#include "io/svg/join.h"

#include <math.h>
#include <string.h>

#define MOST_PAIRED 16 /* ends at one node that are compared with each other */

static double distance(TsPoint a, TsPoint b)
{
    return hypot(a.x - b.x, a.y - b.y);
}

/* Numbers points so that those within `tolerance` of an earlier one share its number. */
typedef struct {
    double tolerance;
    GHashTable *squares; /* of that side, to the number + 1 of the last point in each */
    GArray *points;      /* TsPoint */
    GArray *earlier;     /* guint: the number + 1 of the point before it in its square */
} Places;

static Places places_new(double tolerance)
{
    return (Places){tolerance, g_hash_table_new(NULL, NULL),
                    g_array_new(FALSE, FALSE, sizeof(TsPoint)),
                    g_array_new(FALSE, FALSE, sizeof(guint))};
}

static void places_clear(Places *places)
{
    g_hash_table_unref(places->squares);
    g_array_unref(places->points);
    g_array_unref(places->earlier);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Places, places_clear)

/* Squares that share a key only share a list. */
static void *square_key(const Places *places, TsPoint at, int dx, int dy)
{
    guint64 x = (gint64)fmod(floor(at.x / places->tolerance), 1e15) + dx;
    guint64 y = (gint64)fmod(floor(at.y / places->tolerance), 1e15) + dy;
    return GUINT_TO_POINTER((guint)(x * 2654435761U + y * 40503U));
}

static guint last_in_square(const Places *places, void *key)
{
    return GPOINTER_TO_UINT(g_hash_table_lookup(places->squares, key));
}

static guint place_of(Places *places, TsPoint at)
{
    guint found = 0;
    double nearest = places->tolerance;
    for (int i = 0; i < 9; i++) {
        for (guint next = last_in_square(places, square_key(places, at, i % 3 - 1, i / 3 - 1));
             next; next = g_array_index(places->earlier, guint, next - 1)) {
            double gap = distance(at, g_array_index(places->points, TsPoint, next - 1));
            found = gap <= nearest ? next : found;
            nearest = fmin(nearest, gap);
        }
    }
    if (found)
        return found - 1;
    void *key = square_key(places, at, 0, 0);
    guint earlier = last_in_square(places, key);
    g_array_append_val(places->points, at);
    g_array_append_val(places->earlier, earlier);
    g_hash_table_insert(places->squares, key, GUINT_TO_POINTER(places->points->len));
    return places->points->len - 1;
}

/* Ends are numbered 2 × line, and + 1 for the last point. `inward` counts points from that end. */
static TsPoint end_point(const TsLines *lines, guint end, guint inward)
{
    const TsLine *line = ts_lines_get(lines, end / 2);
    inward = MIN(inward, line->count - 1);
    return ts_lines_points(lines, line)[end % 2 ? line->count - 1 - inward : inward];
}

/* Adds the line from one of its ends on, without the points that repeat the one before. */
static void add_from(TsLines *out, guint start, const TsLines *lines, guint end)
{
    for (guint i = 0; i < ts_lines_get(lines, end / 2)->count; i++) {
        TsPoint point = end_point(lines, end, i);
        guint length = out->points->len;
        if (length == start || distance(point, g_array_index(out->points, TsPoint, length - 1)) > 0)
            ts_lines_add(out, point.x, point.y);
    }
}

static void end_line(TsLines *out, guint start, bool closed)
{
    const TsPoint *points = &g_array_index(out->points, TsPoint, start);
    guint count = out->points->len - start;
    if (closed && count > 1 && distance(points[0], points[count - 1]) == 0)
        g_array_set_size(out->points, start + --count);
    ts_lines_end(out, closed && count > 2);
}

static void copy_line(TsLines *out, const TsLines *lines, guint index)
{
    guint start = out->points->len;
    add_from(out, start, lines, 2 * index);
    end_line(out, start, ts_lines_get(lines, index)->closed);
}

/* A line is known by its bounds and its centre of length, wherever it starts and whichever way it
 * runs, and an open one by its ends too. */
static char *fingerprint(Places *places, const TsLines *lines, guint index)
{
    const TsLine *line = ts_lines_get(lines, index);
    const TsPoint *points = ts_lines_points(lines, line);
    TsPoint low = points[0], high = low, moment = {0, 0};
    double length = 0;
    for (guint i = 0; i + 1 < line->count + line->closed; i++) {
        TsPoint a = points[i], b = points[(i + 1) % line->count];
        double step = distance(a, b);
        low = (TsPoint){fmin(low.x, b.x), fmin(low.y, b.y)};
        high = (TsPoint){fmax(high.x, b.x), fmax(high.y, b.y)};
        moment = (TsPoint){moment.x + step * (a.x + b.x) / 2, moment.y + step * (a.y + b.y) / 2};
        length += step;
    }
    guint first = line->closed ? 0 : place_of(places, points[0]) + 1;
    guint last = line->closed ? 0 : place_of(places, points[line->count - 1]) + 1;
    TsPoint centre = length > 0 ? (TsPoint){moment.x / length, moment.y / length} : low;
    guint marks[] = {place_of(places, low), place_of(places, high), place_of(places, centre),
                     place_of(places, (TsPoint){length / 8, 0})};
    /* The short steps of a fine curve are all alike at this tolerance. */
    guint own = length < 8 * places->tolerance ? index + 1 : 0;
    return g_strdup_printf("%u %u %u %u %u %u %u", marks[0], marks[1], marks[2], marks[3],
                           MIN(first, last), MAX(first, last), own);
}

/* Under the even-odd rule, a curve drawn twice would cancel itself. */
static TsLines *drop_repeats(const TsLines *lines, double tolerance)
{
    g_auto(Places) places = places_new(tolerance);
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    TsLines *out = ts_lines_new();
    for (guint i = 0; i < lines->lines->len; i++)
        if (g_hash_table_add(seen, fingerprint(&places, lines, i)))
            copy_line(out, lines, i);
    return out;
}

#define NO_END G_MAXUINT

/* The open lines as a graph. */
typedef struct {
    const TsLines *lines;
    guint *node;    /* of each end */
    guint *next;    /* the next end at the same node */
    guint *first;   /* end at each node */
    guint *partner; /* the end that each is joined to */
    bool *dangles;  /* the line leads only to a loose end */
} Graph;

static guint count_firm_ends(const Graph *graph, guint node, guint *one)
{
    guint count = 0, seen = 0;
    for (guint end = graph->first[node]; end != NO_END; end = graph->next[end]) {
        if (++seen > MOST_PAIRED)
            return seen;
        if (!graph->dangles[end / 2]) {
            *one = end;
            count++;
        }
    }
    return count;
}

static void mark_dangling(Graph *graph, guint node)
{
    for (guint end = 0; count_firm_ends(graph, node, &end) == 1; node = graph->node[end ^ 1])
        graph->dangles[end / 2] = true;
}

/* The cosine of the turn from one line into the other. */
static double straightness(const TsLines *lines, guint a, guint b)
{
    TsPoint from = end_point(lines, a, 1), in = end_point(lines, a, 0);
    TsPoint out = end_point(lines, b, 0), to = end_point(lines, b, 1);
    return ((in.x - from.x) * (to.x - out.x) + (in.y - from.y) * (to.y - out.y)) /
           fmax(distance(from, in) * distance(out, to), G_MINDOUBLE);
}

/* A score line that ends on an outline must not lead the outline astray. */
static void pair_ends(Graph *graph, guint node)
{
    guint ends[MOST_PAIRED], count = 0;
    for (guint end = graph->first[node]; end != NO_END && count < MOST_PAIRED;
         end = graph->next[end])
        ends[count++] = end;
    for (guint round = 0; round < count / 2; round++) {
        guint a = NO_END, b = NO_END;
        double best = -INFINITY;
        for (guint i = 0; i < count; i++) {
            for (guint j = 0; j < i && graph->partner[ends[i]] == NO_END; j++) {
                double score = straightness(graph->lines, ends[i], ends[j]);
                if (graph->partner[ends[j]] == NO_END && score > best &&
                    graph->dangles[ends[i] / 2] == graph->dangles[ends[j] / 2]) {
                    best = score;
                    a = ends[i];
                    b = ends[j];
                }
            }
        }
        if (a == NO_END)
            return;
        graph->partner[a] = b;
        graph->partner[b] = a;
    }
}

static void follow_chain(const Graph *graph, guint first, bool *used, TsLines *out)
{
    guint start = out->points->len, end = first;
    do {
        used[end / 2] = true;
        add_from(out, start, graph->lines, end);
        end = graph->partner[end ^ 1];
    } while (end != NO_END && end != first);
    end_line(out, start, end == first);
}

static TsLines *join_within(const TsLines *lines, double tolerance)
{
    guint n_ends = 2 * lines->lines->len;
    g_autofree guint *numbers = g_new(guint, 4 * (size_t)n_ends + 1);
    g_autofree bool *dangles = g_new0(bool, n_ends + 1), *used = g_new0(bool, n_ends + 1);
    memset(numbers, 0xff, 4 * (size_t)n_ends * sizeof *numbers);
    Graph graph = {lines,
                   numbers,
                   numbers + n_ends,
                   numbers + 2 * (size_t)n_ends,
                   numbers + 3 * (size_t)n_ends,
                   dangles};
    g_auto(Places) places = places_new(tolerance);
    for (guint end = 0; end < n_ends; end++) {
        const TsLine *line = ts_lines_get(lines, end / 2);
        if (line->closed || line->count < 2)
            continue;
        guint node = graph.node[end] = place_of(&places, end_point(lines, end, 0));
        graph.next[end] = graph.first[node];
        graph.first[node] = end;
    }
    for (guint node = 0; node < places.points->len; node++)
        mark_dangling(&graph, node);
    for (guint node = 0; node < places.points->len; node++)
        pair_ends(&graph, node);

    /* Chains with a loose end must be followed from it; the rest are loops. */
    TsLines *out = ts_lines_new();
    for (int loops = 0; loops < 2; loops++) {
        for (guint end = 0; end < n_ends; end++) {
            if (used[end / 2] || (!loops && graph.partner[end] != NO_END))
                continue;
            if (ts_lines_get(lines, end / 2)->closed)
                copy_line(out, lines, end / 2);
            else
                follow_chain(&graph, end, used, out);
            used[end / 2] = true;
        }
    }
    return out;
}

/* The nearest ends are joined first, so that a stroke shorter than a gap keeps its place. */
TsLines *ts_join_strokes(const TsLines *strokes, double size)
{
    static const double gaps[] = {2e-6, 1e-4, 1e-3};
    g_autoptr(TsLines) lines = drop_repeats(strokes, 1e-5 * size);
    for (size_t i = 0; i < G_N_ELEMENTS(gaps); i++) {
        TsLines *joined = join_within(lines, gaps[i] * size);
        ts_lines_free(lines);
        lines = joined;
    }
    return drop_repeats(lines, 1e-5 * size);
}

/* Sutherland and Hodgman's clipping, by one side: keeps where sign × (coordinate − edge) ≥ 0. */
static TsLines *cut_at(const TsLines *lines, int axis, double edge, double sign)
{
    TsLines *out = ts_lines_new();
    for (guint index = 0; index < lines->lines->len; index++) {
        const TsLine *line = ts_lines_get(lines, index);
        const TsPoint *points = ts_lines_points(lines, line);
        for (guint i = 0; i < line->count; i++) {
            TsPoint a = points[i],
                    b = line->closed || i + 1 < line->count ? points[(i + 1) % line->count] : a;
            double from = sign * ((axis ? a.y : a.x) - edge),
                   to = sign * ((axis ? b.y : b.x) - edge);
            if (from >= 0)
                ts_lines_add(out, a.x, a.y);
            if (from * to < 0) {
                double t = from / (from - to);
                ts_lines_add(out, axis ? a.x + t * (b.x - a.x) : edge,
                             axis ? edge : a.y + t * (b.y - a.y));
            }
            if (to < 0 && !line->closed)
                ts_lines_end(out, false);
        }
        ts_lines_end(out, line->closed);
    }
    return out;
}

TsLines *ts_cut_to_box(const TsLines *lines, TsPoint low, TsPoint high)
{
    g_autoptr(TsLines) left = cut_at(lines, 0, low.x, 1), right = cut_at(left, 0, high.x, -1);
    g_autoptr(TsLines) top = cut_at(right, 1, low.y, 1);
    return cut_at(top, 1, high.y, -1);
}
