#include "core/geometry/contacts.h"

#include <string.h>

#include "core/base/limit.h"

/* A small face in a large scene has a tolerance of at most this share of its longest side. */
#define SHARE_OF_SIDE 0.01
/* A face is too thin to have a normal below this ratio of height to length. */
#define NEEDLE 1e-10
/* In tolerances: faces with a common corner always meet there, so a shorter cut is none. */
#define SHORTEST_CUT 16

/* A vertex's fan of triangles is seen along an axis, from one end. It is plain if each triangle
 * faces that way, by this much, and they go round once. Then no two of them cross. */
#define FACING 0.1
enum {
    FAN_VIEW = 7, /* 1 + 2 × the axis + which end */
    FAN_ROUND = 8,
    FAN_TANGLED = 16,
};

typedef struct {
    const double *corners[3];
    const uint32_t *vertices;
    const TsFacing *facing;
} Face;

typedef struct {
    const TsSolid *solid;
    TsFacing *facings;
    uint8_t *fans;  /* of each vertex */
    GArray **found; /* for each worker */
    atomic_size_t count;
} Finder;

TsFacing ts_solid_facing(const TsSolid *solid, size_t face)
{
    TsElement element = ts_solid_element(solid, face);
    double longest2 = 0, size = ts_length(element.normal);
    for (int c = 0; c < element.size; c++)
        longest2 = MAX(longest2, ts_distance2(element.corners[c],
                                              element.corners[c + 1 < element.size ? c + 1 : 0]));
    TsFacing facing = {0};
    if (!(size > (solid->dim == 3 ? NEEDLE * longest2 : 0)))
        return facing;
    for (int axis = 0; axis < 3; axis++)
        facing.normal[axis] = element.normal[axis] / size;
    facing.tolerance = MIN(solid->tolerance, SHARE_OF_SIDE * sqrt(longest2));
    return facing;
}

/* A segment repeats its second corner. */
static inline Face face_of(const TsSolid *solid, size_t index, const TsFacing *facing)
{
    return (Face){{ts_solid_corner(solid, index, 0), ts_solid_corner(solid, index, 1),
                   ts_solid_corner(solid, index, solid->dim - 1)},
                  solid->corners + solid->dim * index,
                  facing};
}

/* The corners of one face above the plane of another. */
typedef struct {
    double heights[3]; /* 0 within the tolerance */
    int above, below;
} Heights;

static inline Heights heights_over(const Face *base, const Face *face, double tolerance)
{
    Heights result = {0};
    for (int c = 0; c < 3; c++) {
        double to[3];
        ts_subtract(face->corners[c], base->corners[0], to);
        double height = ts_dot(to, base->facing->normal);
        result.above += height > tolerance;
        result.below += height < -tolerance;
        result.heights[c] = fabs(height) > tolerance ? height : 0;
    }
    return result;
}

static inline bool is_level(const Heights *heights)
{
    return heights->above + heights->below == 0;
}

bool ts_solid_faces_are_flush(const TsSolid *solid, size_t a, size_t b)
{
    TsFacing facings[2] = {ts_solid_facing(solid, a), ts_solid_facing(solid, b)};
    Face first = face_of(solid, a, &facings[0]), second = face_of(solid, b, &facings[1]);
    double tolerance = MIN(facings[0].tolerance, facings[1].tolerance);
    Heights one = heights_over(&first, &second, tolerance);
    Heights other = heights_over(&second, &first, tolerance);
    return tolerance > 0 && (is_level(&one) || is_level(&other));
}

static void add_contact(Finder *finder, int worker, uint32_t face, uint32_t other, const double *a,
                        const double *b)
{
    TsContact contact = {face, other, {{{a[0], a[1], a[2]}, {b[0], b[1], b[2]}}}};
    if (finder->count++ < (size_t)TS_MAX_ELEMENTS)
        g_array_append_val(finder->found[worker], contact);
}

/* The places where a face's sides meet the plane that its heights are over. */
static int find_section(const Face *face, int size, const Heights *over, double ends[3][3])
{
    int count = 0;
    for (int c = 0; c < size; c++) {
        int next = (c + 1) % 3;
        double here = over->heights[c], there = over->heights[next];
        if (here != 0 && !(there != 0 && (here > 0) != (there > 0)))
            continue;
        double part = here == 0 ? 0 : here / (here - there);
        for (int axis = 0; axis < 3; axis++)
            ends[count][axis] = face->corners[c][axis] +
                                part * (face->corners[next][axis] - face->corners[c][axis]);
        count++;
    }
    return count;
}

/* The direction from a triangle's side into it, as long as the side. */
static inline void find_inward(const Face *face, int side, double inward[3])
{
    double along[3];
    ts_subtract(face->corners[(side + 1) % 3], face->corners[side], along);
    ts_cross(face->facing->normal, along, inward);
}

/* The length of the part of a segment that lies within `margin` of a triangle, or −1. */
static double length_within(const Face *face, const double a[3], const double b[3], double margin)
{
    double enter = 0, leave = 1;
    for (int side = 0; side < 3; side++) {
        double inward[3], to_a[3], to_b[3];
        find_inward(face, side, inward);
        ts_subtract(a, face->corners[side], to_a);
        ts_subtract(b, face->corners[side], to_b);
        double room = margin * ts_length(inward);
        double first = ts_dot(to_a, inward) + room, last = ts_dot(to_b, inward) + room;
        if (first < 0 && last < 0)
            return -1;
        if (first < 0)
            enter = MAX(enter, first / (first - last));
        if (last < 0)
            leave = MIN(leave, first / (first - last));
    }
    return enter <= leave ? (leave - enter) * sqrt(ts_distance2(a, b)) : -1;
}

/* Whether a side of `face` has all of `other`, in the same plane, beyond it. */
static inline bool separates(const Face *face, const Face *other, double tolerance)
{
    for (int side = 0; side < 3; side++) {
        double inward[3], deepest = 0;
        find_inward(face, side, inward);
        for (int c = 0; c < 3; c++) {
            double to[3];
            ts_subtract(other->corners[c], face->corners[side], to);
            deepest = MAX(deepest, ts_dot(to, inward));
        }
        if (deepest * deepest <= tolerance * tolerance * ts_dot(inward, inward))
            return true;
    }
    return false;
}

static inline int count_common_corners(const Face *a, const Face *b)
{
    int common = 0;
    for (int c = 0; c < 3; c++)
        common += (a->vertices[c] == b->vertices[0]) | (a->vertices[c] == b->vertices[1]) |
                  (a->vertices[c] == b->vertices[2]);
    return common;
}

static void find_fans(const Finder *finder)
{
    const TsSolid *solid = finder->solid;
    for (size_t index = 0; index < solid->n_faces; index++) {
        Face face = face_of(solid, index, &finder->facings[index]);
        const double *normal = face.facing->normal;
        int best = fabs(normal[1]) > fabs(normal[0]);
        best = fabs(normal[2]) > fabs(normal[best]) ? 2 : best;
        for (int c = 0; c < 3; c++) {
            int fan = finder->fans[face.vertices[c]];
            fan = fan ? fan : 1 + 2 * best + (normal[best] > 0);
            int view = (fan & FAN_VIEW) - 1, across = (view / 2 + 1) % 3;
            double here = face.corners[c][across];
            bool passes = (face.corners[(c + 1) % 3][across] <= here) &
                          (face.corners[(c + 2) % 3][across] > here);
            bool turned = (view % 2 ? 1 : -1) * normal[view / 2] < FACING;
            fan |= (turned | (passes & (fan >> 3 & 1))) * FAN_TANGLED | passes * FAN_ROUND;
            finder->fans[face.vertices[c]] = (uint8_t)fan;
        }
    }
    /* At the rim of a hole a fan does not close, so it may go round more than once unnoticed. */
    for (size_t i = 3 * solid->n_faces; i < 3 * (solid->n_faces + solid->n_caps); i++)
        finder->fans[solid->corners[i]] |= FAN_TANGLED;
}

static inline bool share_plain_fan(const Finder *finder, size_t a, size_t b)
{
    const uint32_t *own = finder->solid->corners + 3 * a, *other = finder->solid->corners + 3 * b;
    bool shared = false;
    for (int c = 0; c < 3; c++)
        shared |= ((own[c] == other[0]) | (own[c] == other[1]) | (own[c] == other[2])) &
                  (finder->fans[own[c]] < FAN_TANGLED);
    return shared;
}

G_GNUC_NO_INLINE static void cross_triangles(Finder *finder, uint32_t a, uint32_t b, int worker)
{
    const TsSolid *solid = finder->solid;
    uint32_t index[2] = {a, b};
    Face faces[2] = {face_of(solid, a, &finder->facings[a]),
                     face_of(solid, b, &finder->facings[b])};
    double tolerance = MIN(faces[0].facing->tolerance, faces[1].facing->tolerance);
    int common = count_common_corners(&faces[0], &faces[1]);
    /* Neighbours meet elsewhere only if they are folded flat, or lie on each other. */
    double cosine = ts_dot(faces[0].facing->normal, faces[1].facing->normal);
    if (tolerance == 0 || (common == 2 && fabs(cosine) < 0.99))
        return;
    Heights over[2] = {heights_over(&faces[0], &faces[1], tolerance),
                       heights_over(&faces[1], &faces[0], tolerance)};
    if (is_level(&over[0]) || is_level(&over[1])) {
        if (separates(&faces[0], &faces[1], tolerance) ||
            separates(&faces[1], &faces[0], tolerance))
            return;
        for (int i = 0; i < 2; i++)
            for (int c = 0; c < 3; c++)
                add_contact(finder, worker, index[i], index[!i], faces[!i].corners[c],
                            faces[!i].corners[(c + 1) % 3]);
        return;
    }
    for (int i = 0; i < 2; i++)
        if (MAX(over[i].above, over[i].below) >= 3 - common)
            return;
    for (int i = 0; i < 2 && common < 2; i++) {
        double ends[3][3];
        if (find_section(&faces[!i], 3, &over[i], ends) == 2 &&
            length_within(&faces[i], ends[0], ends[1], tolerance) >
                common * SHORTEST_CUT * tolerance)
            add_contact(finder, worker, index[i], index[!i], ends[0], ends[1]);
    }
}

static void meet_triangles(uint32_t a, uint32_t b, int worker, void *data)
{
    Finder *finder = data;
    if (MAX(a, b) < finder->solid->n_faces && !share_plain_fan(finder, a, b))
        cross_triangles(finder, a, b, worker);
}

/* How far along a segment, as a share of it, a place lies. */
static double share_along(const Face *face, const double place[3])
{
    double along[3], to[3];
    ts_subtract(face->corners[1], face->corners[0], along);
    ts_subtract(place, face->corners[0], to);
    return ts_dot(to, along) / ts_dot(along, along);
}

static void meet_segments(uint32_t a, uint32_t b, int worker, void *data)
{
    Finder *finder = data;
    const TsSolid *solid = finder->solid;
    if (MAX(a, b) >= solid->n_faces)
        return;
    uint32_t index[2] = {a, b};
    Face faces[2] = {face_of(solid, a, &finder->facings[a]),
                     face_of(solid, b, &finder->facings[b])};
    double tolerance = MIN(faces[0].facing->tolerance, faces[1].facing->tolerance);
    bool joined = faces[0].vertices[0] == faces[1].vertices[1] ||
                  faces[0].vertices[1] == faces[1].vertices[0];
    if (tolerance == 0 || (joined && ts_dot(faces[0].facing->normal, faces[1].facing->normal) > 0))
        return;
    Heights over[2] = {heights_over(&faces[0], &faces[1], tolerance),
                       heights_over(&faces[1], &faces[0], tolerance)};
    bool flush = is_level(&over[0]) || is_level(&over[1]);
    for (int i = 0; i < 2 && (flush || !joined); i++) {
        double ends[3][3];
        int count = find_section(&faces[!i], 2, flush ? &(Heights){0} : &over[i], ends);
        if (count == 0)
            continue;
        double slack = tolerance / sqrt(ts_distance2(faces[i].corners[0], faces[i].corners[1]));
        double first = share_along(&faces[i], ends[0]);
        double last = share_along(&faces[i], ends[count - 1]);
        for (int e = 0; e < count && MAX(first, last) >= -slack && MIN(first, last) <= 1 + slack;
             e++)
            add_contact(finder, worker, index[i], index[!i], ends[e], ends[e]);
    }
}

static void find_facings(size_t start, size_t end, void *data)
{
    const Finder *finder = data;
    for (size_t face = start; face < end; face++)
        finder->facings[face] = ts_solid_facing(finder->solid, face);
}

/* One worker finds all the contacts of a pair, in order, so a stable sort is reproducible. */
static int compare_contacts(const void *a, const void *b)
{
    const TsContact *p = a, *q = b;
    return p->face != q->face ? (p->face > q->face) - (p->face < q->face)
                              : (p->other > q->other) - (p->other < q->other);
}

GArray *ts_solid_contacts(const TsSolid *solid, TsTask *task, GError **error)
{
    g_autofree TsFacing *facings = ts_alloc(solid->n_faces, sizeof *facings, error);
    if (!facings)
        return NULL;
    g_autoptr(GPtrArray) found = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    for (int worker = 0; worker < ts_task_threads(task); worker++)
        g_ptr_array_add(found, g_array_new(FALSE, FALSE, sizeof(TsContact)));
    g_autofree uint8_t *fans = g_new0(uint8_t, solid->n_vertices + 1);
    Finder finder = {solid, facings, fans, (GArray **)found->pdata, 0};
    ts_parallel_ranges(task, solid->n_faces, 4096, find_facings, &finder);
    if (solid->dim == 3)
        find_fans(&finder);
    ts_box_tree_pairs(solid->boxes, solid->dim == 3 ? meet_triangles : meet_segments, &finder,
                      task);
    if (!ts_task_check(task, error))
        return NULL;
    if (finder.count > (size_t)TS_MAX_ELEMENTS) {
        ts_fail(error, TS_ERROR_LIMIT,
                _("The parts cross each other over %.0f times, which is the limit. Use --outline "
                  "all."),
                TS_MAX_ELEMENTS);
        return NULL;
    }
    GArray *contacts = g_ptr_array_steal_index(found, 0);
    while (found->len > 0) {
        g_autoptr(GArray) more = g_ptr_array_steal_index_fast(found, 0);
        g_array_append_vals(contacts, more->data, more->len);
    }
    g_array_sort(contacts, compare_contacts);
    return contacts;
}
