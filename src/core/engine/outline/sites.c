#include "core/engine/outline/sites.h"

#include <string.h>

#include "core/base/limit.h"
#include "core/engine/outline/sites-private.h"
#include "core/geometry/element.h"

/* A long thin element would weigh so much that it passed every search, so it gets more sites along
 * its sides: this many across the whole shape, or fewer if they would exceed the budget. */
#define STEPS_ACROSS 128
#define EXTRA_SITES(elements) (2.0 * (elements) + 200000)
#define THIN 4

typedef struct {
    TsSite *sites; /* unsorted; a weight of −1 marks a vertex that nothing uses */
    size_t n_sites, n_vertices, n_elements;
    uint32_t *corners;
    uint32_t *owners; /* the element of each site after the vertices */
} Draft;

static void draft_clear(Draft *draft)
{
    g_free(draft->sites);
    g_free(draft->owners);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Draft, draft_clear)

static void free_sites(TsSites *sites)
{
    g_free(sites->table.sites);
    g_free(sites->table.starts);
    g_free(sites->table.elements);
    g_free(sites->table.corners);
    g_free(sites->branches);
    g_free(sites);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsSites, free_sites)

static void add_vertices(Draft *draft, const double *coordinates, size_t count, int dim)
{
    for (size_t i = 0; i < count; i++, coordinates += dim)
        draft->sites[draft->n_sites++] =
            (TsSite){{coordinates[0], coordinates[1], dim == 3 ? coordinates[2] : 0}, -1};
}

static void add_element(Draft *draft, uint32_t a, uint32_t b, uint32_t c)
{
    uint32_t *corners = draft->corners + 3 * draft->n_elements++;
    corners[0] = a;
    corners[1] = b;
    corners[2] = c;
}

/* In the order of ts_elements_visit(). */
static void list_elements(const TsShape *shape, Draft *draft)
{
    add_vertices(draft, shape->points, shape->n_points, 3);
    for (uint32_t i = 0; i < shape->n_points; i++)
        add_element(draft, i, i, i);
    const TsLines *lines = shape->lines;
    for (guint l = 0; lines && l < lines->lines->len; l++) {
        const TsLine *line = ts_lines_get(lines, l);
        uint32_t first = draft->n_sites, last = first + line->count - 1;
        add_vertices(draft, (const double *)ts_lines_points(lines, line), line->count, 2);
        for (uint32_t i = first; i < last; i++)
            add_element(draft, i, i + 1, i + 1);
        if (line->closed || line->count == 1)
            add_element(draft, last, first, first);
    }
    const TsMesh *mesh = shape->mesh;
    if (!mesh)
        return;
    uint32_t first = draft->n_sites;
    add_vertices(draft, mesh->vertices, mesh->n_vertices, 3);
    for (const uint32_t *at = mesh->triangles; at < mesh->triangles + 3 * mesh->n_triangles;
         at += 3)
        add_element(draft, first + at[0], first + at[1], first + at[2]);
}

/* All squared. */
typedef struct {
    double longest, width, radius;
} Size;

static inline Size size_of(const Draft *draft, const uint32_t *corners)
{
    const double *a = draft->sites[corners[0]].at, *b = draft->sites[corners[1]].at;
    double ab = ts_distance2(a, b);
    if (corners[1] == corners[2] || ab == 0) {
        ab = MAX(ab, ts_distance2(a, draft->sites[corners[2]].at));
        return (Size){ab, 0, ab / 4};
    }
    const double *c = draft->sites[corners[2]].at;
    double bc = ts_distance2(b, c), ca = ts_distance2(c, a), longest = MAX(ab, MAX(bc, ca));
    /* Heron's formula, in shares of the longest side so that nothing overflows. The smallest ball
     * stands on that side, unless the triangle is acute. */
    double scale = 1 / longest, p = ab * scale, q = bc * scale, r = ca * scale;
    double area16 = 4 * p * q - (p + q - r) * (p + q - r);
    double radius = p + q + r > 2.000001 ? MIN(p * q * r / area16, 1 / 3.0) : 0.250001;
    return (Size){longest, longest * (MAX(area16, 0) + 1e-14) / 4, longest * radius * (1 + 1e-6)};
}

static bool needs_more_sites(Size size, double step)
{
    return size.longest > 4 * step * step && size.longest > THIN * THIN * size.width;
}

static int side_count(const uint32_t *corners)
{
    return corners[1] == corners[2] ? 1 : 3;
}

/* Returns the step between extra sites, and a bound on their number. */
static double choose_step(const TsShape *shape, const Draft *draft, size_t *extra)
{
    *extra = 0;
    if (shape->levels)
        return INFINITY;
    double step = sqrt(ts_distance2(shape->frame.low, shape->frame.high)) / STEPS_ACROSS;
    while (step > 0) {
        double count = 0;
        for (size_t i = 0; i < draft->n_elements; i++) {
            Size size = size_of(draft, draft->corners + 3 * i);
            if (needs_more_sites(size, step))
                count += side_count(draft->corners + 3 * i) * (sqrt(size.longest) / step + 1);
        }
        if (count <= EXTRA_SITES(draft->n_elements)) {
            *extra = (size_t)count;
            return step;
        }
        step *= 2;
    }
    return INFINITY;
}

static void add_sites_along(Draft *draft, uint32_t element, const double from[3],
                            const double to[3], double step, double weight)
{
    int parts = (int)ceil(sqrt(ts_distance2(from, to)) / step);
    for (int part = 1; part < parts; part++) {
        draft->owners[draft->n_sites - draft->n_vertices] = element;
        TsSite *site = &draft->sites[draft->n_sites++];
        site->weight = weight;
        for (int axis = 0; axis < 3; axis++)
            site->at[axis] = from[axis] + (to[axis] - from[axis]) * part / parts;
    }
}

static bool weigh(const TsShape *shape, Draft *draft, GError **error)
{
    size_t extra;
    double step = choose_step(shape, draft, &extra);
    if (extra > 0) {
        TsSite *more = ts_alloc(draft->n_vertices + extra, sizeof *more, error);
        if (!more)
            return false;
        memcpy(more, draft->sites, draft->n_vertices * sizeof *more);
        g_free(draft->sites);
        draft->sites = more;
    }
    if (!(draft->owners = ts_alloc(extra, sizeof *draft->owners, error)))
        return false;
    TsSite *sites = draft->sites;
    for (size_t i = 0; i < draft->n_elements; i++) {
        const uint32_t *corners = draft->corners + 3 * i;
        Size size = size_of(draft, corners);
        double weight = size.radius;
        if (needs_more_sites(size, step)) {
            /* Each place lies among four sites that fit in a box of two steps by the width. */
            weight = step * step + size.width / 4;
            for (int side = 0; side < side_count(corners); side++)
                add_sites_along(draft, i, sites[corners[side]].at,
                                sites[corners[(side + 1) % 3]].at, step, weight);
        }
        for (int c = 0; c < 3; c++)
            sites[corners[c]].weight = MAX(sites[corners[c]].weight, weight);
    }
    return true;
}

/* Lists each site's elements, by a counting sort. */
static bool link_elements(TsSites *sites, const Draft *draft, const uint32_t *renumbered,
                          GError **error)
{
    TsOutlineTable *table = &sites->table;
    size_t extra = draft->n_sites - draft->n_vertices;
    uint32_t *starts = table->starts = ts_alloc0(sites->count + 1, sizeof *starts, error);
    if (!starts)
        return false;
    int per_element = table->has_triangles ? 3 : 2;
    for (size_t i = 0; i < 3 * draft->n_elements; i += 3) {
        for (int c = 0; c < 3; c++) {
            uint32_t site = table->corners[i + c] = renumbered[table->corners[i + c]];
            starts[site] += c < per_element;
        }
    }
    for (size_t i = 0; i < extra; i++)
        starts[renumbered[draft->n_vertices + i]]++;
    for (size_t i = 0; i < sites->count; i++)
        starts[i + 1] += starts[i];
    if (!(table->elements = ts_alloc(starts[sites->count], sizeof *table->elements, error)))
        return false;
    for (size_t i = 0; i < draft->n_elements; i++)
        for (int c = 0; c < per_element; c++)
            table->elements[--starts[table->corners[3 * i + c]]] = i;
    for (size_t i = 0; i < extra; i++)
        table->elements[--starts[renumbered[draft->n_vertices + i]]] = draft->owners[i];
    return true;
}

static TsSites *new_sites(const TsShape *shape, TsTask *task, GError **error)
{
    if (!ts_shape_trace(shape, task, error))
        return NULL;
    size_t n_elements = ts_element_count(shape);
    if (n_elements == 0)
        return ts_refuse_empty_shape(error);
    g_autoptr(TsSites) sites = g_new0(TsSites, 1);
    sites->table.has_triangles = shape->mesh != NULL;
    g_auto(Draft)
        draft = {.n_vertices = shape->n_points + (shape->lines ? shape->lines->points->len : 0) +
                               (shape->mesh ? shape->mesh->n_vertices : 0)};
    if (!(draft.sites = ts_alloc(draft.n_vertices, sizeof(TsSite), error)) ||
        !(draft.corners = sites->table.corners = ts_alloc(n_elements, 3 * sizeof(uint32_t), error)))
        return NULL;
    list_elements(shape, &draft);
    draft.n_vertices = draft.n_sites;
    if (!ts_task_check(task, error) || !weigh(shape, &draft, error))
        return NULL;
    g_autofree uint32_t *renumbered = ts_alloc(draft.n_sites, sizeof *renumbered, error);
    if (!renumbered ||
        !ts_site_tree_build(sites, draft.sites, draft.n_sites, renumbered, task, error))
        return NULL;
    g_clear_pointer(&draft.sites, g_free);
    return link_elements(sites, &draft, renumbered, error) ? g_steal_pointer(&sites) : NULL;
}

const TsSites *ts_shape_sites(const TsShape *shape, TsTask *task, GError **error)
{
    if (shape->sites)
        return shape->sites;
    TsSites *sites = new_sites(shape, task, error), *earlier = NULL;
    if (!sites)
        return NULL;
    if (atomic_compare_exchange_strong(&((TsShape *)shape)->sites, &earlier, sites)) {
        ((TsShape *)shape)->free_sites = free_sites;
        return sites;
    }
    free_sites(sites);
    return earlier;
}
