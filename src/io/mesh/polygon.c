/* Ears are clipped in the face's mean plane, and then diagonals are flipped until the triangles are
 * Delaunay's. That leaves no needless slivers, wherever the list of corners starts. */
#include "io/mesh/polygon.h"

#include <glib.h>
#include <string.h>

#include "core/base/vector.h"

#define NONE (-1)
/* Areas below this are rounding, in a face that is scaled to a radius of 1. */
#define FLAT 1e-13

typedef struct {
    double x, y;
    int previous, next;
    int beyond; /* the half-edge that was cut off along the edge to `next`, or NONE */
    bool convex, ear;
} Corner;

/* Three in a row are a triangle. */
typedef struct {
    int start, twin;
    bool queued;
} HalfEdge;

typedef struct {
    Corner *corners;
    HalfEdge *halves;
    int n_halves;
} Cut;

/* Twice the area; positive for a left turn. */
static double turn(const Corner *a, const Corner *b, const Corner *c)
{
    return (b->x - a->x) * (c->y - a->y) - (b->y - a->y) * (c->x - a->x);
}

static bool coincide(const Corner *a, const Corner *b)
{
    return a->x == b->x && a->y == b->y;
}

static double cosine(const double *apex, const double *a, const double *b)
{
    double u[3], v[3];
    ts_subtract(a, apex, u);
    ts_subtract(b, apex, v);
    return ts_dot(u, v) / (ts_length(u) * ts_length(v));
}

/* A quadrilateral is cut from its first corner that is concave or straight, or else from its first,
 * as modelling programs show it. */
static void cut_quad(const double *vertices, const uint32_t *corners, uint32_t *triangles)
{
    const double *at[4];
    for (int i = 0; i < 4; i++)
        at[i] = vertices + 3 * (size_t)corners[i];
    int start = 0;
    while (start < 4 && !(cosine(at[start], at[(start + 1) % 4], at[(start + 2) % 4]) +
                              cosine(at[start], at[(start + 3) % 4], at[(start + 2) % 4]) <
                          1e-9))
        start++;
    for (int i = 0; i < 6; i++)
        triangles[i] = corners[(start + (const int[]){0, 1, 2, 0, 2, 3}[i]) % 4];
}

/* Looks down the face's area vector, so that it turns left. False if it has none, because its
 * parts cancel. */
static bool project(const double *vertices, const uint32_t *indices, int count, Corner *corners)
{
    const double *first = vertices + 3 * (size_t)indices[0];
    double normal[3] = {0}, radius = 0, parts = 0;
    for (int i = 1; i < count; i++) {
        const double *here = vertices + 3 * (size_t)indices[i];
        double part[3];
        ts_area_normal(first, here, vertices + 3 * (size_t)indices[(i + 1) % count], part);
        for (int axis = 0; axis < 3; axis++)
            normal[axis] += part[axis];
        parts += ts_length(part);
        radius = fmax(radius, sqrt(ts_distance2(first, here)));
    }
    int least = fabs(normal[0]) <= fabs(normal[1]) ? 0 : 1;
    double axis[3] = {0}, right[3], up[3];
    axis[fabs(normal[least]) <= fabs(normal[2]) ? least : 2] = 1;
    ts_cross(axis, normal, right);
    ts_cross(normal, right, up);
    double width = ts_length(right) * radius, height = ts_length(up) * radius;
    for (int i = 0; i < count; i++) {
        double arm[3];
        ts_subtract(vertices + 3 * (size_t)indices[i], first, arm);
        corners[i] = (Corner){.x = width > 0 ? ts_dot(arm, right) / width : 0,
                              .y = height > 0 ? ts_dot(arm, up) / height : 0,
                              .previous = (i + count - 1) % count,
                              .next = (i + 1) % count,
                              .beyond = NONE};
    }
    return ts_length(normal) > 0 || parts <= FLAT * radius * radius;
}

static double turn_at(const Corner *corners, int index)
{
    const Corner *corner = &corners[index];
    return turn(&corners[corner->previous], corner, &corners[corner->next]);
}

/* A corner that repeats one of the ear's own is the other side of a keyhole, and does not block. */
static bool is_ear(const Corner *corners, int index)
{
    const Corner *b = &corners[index], *a = &corners[b->previous], *c = &corners[b->next];
    if (!b->convex)
        return coincide(a, b) || coincide(b, c) || coincide(c, a);
    for (const Corner *other = &corners[c->next]; other != a; other = &corners[other->next])
        if (!other->convex && turn(c, a, other) >= -FLAT && turn(a, b, other) >= -FLAT &&
            turn(b, c, other) >= -FLAT && !coincide(other, a) && !coincide(other, b) &&
            !coincide(other, c))
            return false;
    return true;
}

/* The next ear. Only a face that is flat or crosses itself has none, and then the least corner
 * does the least harm. */
static int choose_corner(const Corner *corners, int start)
{
    int least = start, index = start;
    do {
        if (corners[index].ear)
            return index;
        if (fabs(turn_at(corners, index)) < fabs(turn_at(corners, least)))
            least = index;
        index = corners[index].next;
    } while (index != start);
    return least;
}

static void set_half(Cut *cut, int half, int start, int twin)
{
    cut->halves[half].start = start;
    cut->halves[half].twin = twin;
    if (twin != NONE)
        cut->halves[twin].twin = half;
}

static bool clip_ears(Cut *cut, int count)
{
    Corner *corners = cut->corners;
    for (int i = 0; i < count; i++)
        corners[i].convex = turn_at(corners, i) > FLAT;
    for (int i = 0; i < count; i++)
        corners[i].ear = is_ear(corners, i);
    double area = 0, folded = 0;
    for (int left = count, start = 1; left >= 3; left--) {
        int b = choose_corner(corners, start), a = corners[b].previous, c = corners[b].next;
        area += fabs(turn_at(corners, b));
        folded -= fmin(turn_at(corners, b), 0);
        set_half(cut, cut->n_halves++, a, corners[a].beyond);
        set_half(cut, cut->n_halves++, b, corners[b].beyond);
        set_half(cut, cut->n_halves++, c, left == 3 ? corners[c].beyond : NONE);
        corners[a].beyond = cut->n_halves - 1;
        corners[a].next = c;
        corners[c].previous = a;
        corners[a].convex = turn_at(corners, a) > FLAT;
        corners[c].convex = turn_at(corners, c) > FLAT;
        corners[a].ear = is_ear(corners, a);
        corners[c].ear = is_ear(corners, c);
        start = corners[c].next;
    }
    return folded <= 1e-4 * area + FLAT;
}

static int following(int half)
{
    return half - half % 3 + (half + 1) % 3;
}

/* Whether the angles at c and d, which face the diagonal ab, sum to more than a half turn. */
static bool should_flip(const Corner *a, const Corner *b, const Corner *c, const Corner *d)
{
    double sine_c = turn(a, b, c), sine_d = turn(b, a, d);
    double cosine_c = (a->x - c->x) * (b->x - c->x) + (a->y - c->y) * (b->y - c->y);
    double cosine_d = (a->x - d->x) * (b->x - d->x) + (a->y - d->y) * (b->y - d->y);
    double first = sine_c * cosine_d, second = cosine_c * sine_d;
    return first + second < -1e-6 * (fabs(first) + fabs(second)) && turn(c, a, d) > FLAT &&
           turn(d, b, c) > FLAT;
}

/* Lawson's flips, of which a face that does not cross itself needs fewer than count². */
static void flip_diagonals(Cut *cut, int count)
{
    HalfEdge *halves = cut->halves;
    const Corner *corners = cut->corners;
    g_autofree int *queue = g_new(int, cut->n_halves);
    int length = 0;
    for (int half = 0; half < cut->n_halves; half++) {
        halves[half].queued = halves[half].twin > half;
        if (halves[half].queued)
            queue[length++] = half;
    }
    for (int flips = 0; length > 0 && flips < count * count;) {
        int ab = queue[--length], ba = halves[ab].twin;
        halves[ab].queued = false;
        if (ba == NONE)
            continue;
        int bc = following(ab), ca = following(bc), ad = following(ba), db = following(ad);
        int a = halves[ab].start, b = halves[ba].start, c = halves[ca].start, d = halves[db].start;
        if (!should_flip(&corners[a], &corners[b], &corners[c], &corners[d]))
            continue;
        int past_ad = halves[ad].twin, past_bc = halves[bc].twin;
        set_half(cut, ab, a, past_ad);
        set_half(cut, ba, b, past_bc);
        set_half(cut, bc, d, ad);
        set_half(cut, ad, c, bc);
        flips++;
        for (int i = 0; i < 4; i++) {
            int side = (const int[]){ab, ca, ba, db}[i];
            if (!halves[side].queued)
                queue[length++] = side;
            halves[side].queued = true;
        }
    }
}

bool ts_polygon_cut(const double *vertices, const uint32_t *corners, int count, uint32_t *triangles)
{
    if (count == 3)
        memcpy(triangles, corners, 3 * sizeof *corners);
    if (count == 4)
        cut_quad(vertices, corners, triangles);
    if (count <= 4)
        return true;
    g_autofree Corner *plane = g_new0(Corner, count);
    g_autofree HalfEdge *halves = g_new0(HalfEdge, 3 * (size_t)(count - 2));
    Cut cut = {plane, halves, 0};
    bool has_area = project(vertices, corners, count, plane), simple = clip_ears(&cut, count);
    flip_diagonals(&cut, count);
    for (int half = 0; half < cut.n_halves; half++)
        triangles[half] = corners[halves[half].start];
    return has_area && simple;
}
