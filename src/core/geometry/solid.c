#include "core/geometry/solid.h"

#include <string.h>

#include "core/base/limit.h"
#include "core/geometry/edges.h"

/* Of the diagonal. It covers coordinates that were written with six digits. */
#define TOLERANCE_3D 4e-6
#define TOLERANCE_2D 1e-6
/* What float32 may do to coordinates far from the origin, and the most that is allowed for that. */
#define FLOAT_ROUNDING 2.5e-7
#define MAX_TOLERANCE 1e-4

/* Of the size: a point is moved this far, so that it lies on no cap. */
static const double nudge[3] = {1.0e-12, 1.37e-12, 1.73e-12};

static void free_solid(TsSolid *solid)
{
    g_free(solid->vertices);
    g_free(solid->corners);
    ts_box_tree_free(solid->boxes);
    ts_shape_unref(solid->caps);
    g_free(solid->piece_of);
    g_free(solid->piece_bounds);
    ts_box_tree_free(solid->piece_boxes);
    g_free(solid);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsSolid, free_solid)

static void take_lines(TsSolid *solid, const TsLines *lines)
{
    solid->n_vertices = lines->points->len;
    solid->n_pieces = lines->lines->len;
    solid->vertices = g_new0(double, 3 * solid->n_vertices + 1);
    solid->piece_of = g_new0(uint32_t, solid->n_vertices + 1);
    uint32_t *out = solid->corners = g_new0(uint32_t, 2 * solid->n_vertices + 1);
    g_autoptr(TsLines) caps = ts_lines_new();
    g_autoptr(GArray) cap_corners = g_array_new(FALSE, FALSE, 2 * sizeof(uint32_t));
    for (guint l = 0; l < lines->lines->len; l++) {
        const TsLine *line = ts_lines_get(lines, l);
        const TsPoint *points = ts_lines_points(lines, line);
        guint last = line->count - 1;
        for (guint i = 0; i <= last; i++) {
            uint32_t vertex = line->start + i;
            solid->vertices[3 * (size_t)vertex] = points[i].x - solid->origin[0];
            solid->vertices[3 * (size_t)vertex + 1] = points[i].y - solid->origin[1];
            solid->piece_of[vertex] = l;
            if (i < last || line->closed || last == 0) {
                *out++ = vertex;
                *out++ = i < last ? vertex + 1 : line->start;
                solid->n_faces++;
            }
        }
        if (line->closed || (points[0].x == points[last].x && points[0].y == points[last].y))
            continue;
        g_array_append_vals(cap_corners, (uint32_t[]){line->start + last, line->start}, 1);
        ts_lines_add(caps, points[last].x - solid->origin[0], points[last].y - solid->origin[1]);
        ts_lines_add(caps, points[0].x - solid->origin[0], points[0].y - solid->origin[1]);
        ts_lines_end(caps, false);
    }
    if ((solid->n_caps = cap_corners->len) == 0)
        return;
    memcpy(out, cap_corners->data, 2 * solid->n_caps * sizeof *out);
    solid->caps = ts_shape_allocate(2, NULL);
    solid->caps->lines = g_steal_pointer(&caps);
}

/* Cutting off every other corner, again and again, leaves few large triangles. Uses up the loop. */
static void cap_loop(uint32_t *loop, size_t count, GArray *caps)
{
    while (count > 2) {
        size_t kept = 0;
        for (size_t i = 0; i < count; i += 2) {
            uint32_t cap[3] = {loop[i], loop[(i + 1) % count], loop[(i + 2) % count]};
            if (cap[0] != cap[2] && i + 1 < count)
                g_array_append_vals(caps, cap, 1);
            loop[kept++] = loop[i];
        }
        count = kept;
    }
}

/* Triangles that balance every edge of the mesh. */
static GArray *cap_holes(const TsMesh *mesh, GError **error)
{
    g_autofree TsEdge *edges = ts_mesh_edges(mesh, error);
    if (!edges)
        return NULL;
    g_autoptr(GArray) tails = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    g_autoptr(GArray) heads = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    for (size_t start = 0, run = 0; start < 3 * mesh->n_triangles; start += run) {
        run = ts_edge_run(edges, start, 3 * mesh->n_triangles);
        int balance = 0;
        for (size_t i = start; i < start + run; i++)
            balance += ts_edge_way(mesh, &edges[i]);
        for (int i = 0; i < ABS(balance); i++) {
            g_array_append_val(balance > 0 ? tails : heads, edges[start].high);
            g_array_append_val(balance > 0 ? heads : tails, edges[start].low);
        }
    }
    /* As many of these edges leave a vertex as enter it, so a walk ends where it began. */
    g_auto(TsGroups) leaving =
        ts_groups_list((const uint32_t *)tails->data, tails->len, mesh->n_vertices);
    g_autofree uint32_t *used = g_new0(uint32_t, mesh->n_vertices);
    g_autofree uint32_t *loop = g_new(uint32_t, tails->len + 1);
    GArray *caps = g_array_new(FALSE, FALSE, 3 * sizeof(uint32_t));
    for (uint32_t start = 0; start < mesh->n_vertices; start++) {
        size_t count = 0;
        for (uint32_t at = start; leaving.starts[at] + used[at] < leaving.starts[at + 1];) {
            loop[count++] = at;
            at = g_array_index(heads, uint32_t, leaving.members[leaving.starts[at] + used[at]++]);
            if (at == start) {
                cap_loop(loop, count, caps);
                count = 0;
            }
        }
    }
    return caps;
}

static bool take_mesh(TsSolid *solid, const TsMesh *mesh, bool closed, GError **error)
{
    g_autoptr(GArray) caps = closed ? NULL : cap_holes(mesh, error);
    if (!closed && !caps)
        return false;
    solid->n_vertices = mesh->n_vertices;
    solid->n_faces = mesh->n_triangles;
    solid->n_caps = caps ? caps->len : 0;
    if (!(solid->vertices = ts_alloc(3 * mesh->n_vertices, sizeof(double), error)) ||
        !(solid->corners = ts_alloc(solid->n_faces + solid->n_caps, 3 * sizeof(uint32_t), error)))
        return false;
    for (size_t i = 0; i < mesh->n_vertices; i++)
        ts_subtract(mesh->vertices + 3 * i, solid->origin, solid->vertices + 3 * i);
    memcpy(solid->corners, mesh->triangles, 3 * solid->n_faces * sizeof(uint32_t));
    solid->piece_of = ts_sets_new(mesh->n_vertices);
    for (size_t i = 0; i < 3 * solid->n_faces; i += 3)
        for (int c = 1; c < 3; c++)
            ts_sets_join(solid->piece_of, mesh->triangles[i], mesh->triangles[i + c]);
    solid->n_pieces = ts_sets_number(solid->piece_of, mesh->n_vertices);
    if (!caps || caps->len == 0)
        return true;

    memcpy(solid->corners + 3 * solid->n_faces, caps->data, 3 * solid->n_caps * sizeof(uint32_t));
    solid->caps = ts_shape_allocate(3, NULL);
    TsMesh *own = solid->caps->mesh = g_new(TsMesh, 1);
    own->n_vertices = solid->n_vertices;
    own->vertices = g_memdup2(solid->vertices, 3 * solid->n_vertices * sizeof(double));
    own->triangles = g_array_steal(caps, &own->n_triangles);
    return true;
}

static TsBounds face_bounds(size_t face, const void *data)
{
    const TsSolid *solid = data;
    TsBounds bounds = ts_bounds_empty();
    for (int c = 0; c < solid->dim; c++)
        ts_bounds_add(&bounds, ts_solid_corner(solid, face, c));
    return ts_bounds_grown(&bounds, solid->tolerance / 2);
}

static TsBounds piece_bounds(size_t piece, const void *data)
{
    return ((const TsSolid *)data)->piece_bounds[piece];
}

double ts_mesh_tolerance(const TsShape *shape)
{
    const TsMesh *mesh = shape->mesh;
    double size = sqrt(ts_distance2(shape->frame.low, shape->frame.high)), farthest = 0;
    for (size_t i = 0; i < 3 * mesh->n_vertices; i++) {
        double given = fabs(mesh->vertices[i]);
        if (given >= G_MAXFLOAT || (float)given != given)
            return TOLERANCE_3D * size;
        farthest = MAX(farthest, given);
    }
    return CLAMP(FLOAT_ROUNDING * farthest, TOLERANCE_3D * size, MAX_TOLERANCE * size);
}

static void measure(TsSolid *solid)
{
    solid->piece_bounds = g_new(TsBounds, solid->n_pieces + 1);
    for (uint32_t piece = 0; piece < solid->n_pieces; piece++)
        solid->piece_bounds[piece] = ts_bounds_empty();
    solid->bounds = ts_bounds_empty();
    for (size_t i = 0; i < solid->dim * solid->n_faces; i++) {
        const double *vertex = solid->vertices + 3 * (size_t)solid->corners[i];
        ts_bounds_add(&solid->piece_bounds[solid->piece_of[solid->corners[i]]], vertex);
        ts_bounds_add(&solid->bounds, vertex);
    }
    /* A vertex that no face uses is a piece of no size. */
    for (uint32_t piece = 0; piece < solid->n_pieces; piece++)
        if (isinf(solid->piece_bounds[piece].low[0]))
            ts_bounds_add(&solid->piece_bounds[piece], solid->bounds.low);

    double sides[3];
    ts_subtract(solid->bounds.high, solid->bounds.low, sides);
    /* The shortest way out crosses the fewest faces. */
    for (int axis = 1; axis < ts_axes(solid->dim); axis++)
        if (sides[axis] < sides[solid->ray_axis])
            solid->ray_axis = axis;
}

static TsSolid *solid_new(const TsShape *shape, TsTask *task, GError **error)
{
    if (!ts_shape_trace(shape, task, error))
        return NULL;
    g_autoptr(TsSolid) solid = g_new0(TsSolid, 1);
    solid->dim = shape->dim;
    memcpy(solid->origin, shape->frame.low, sizeof solid->origin);
    if (shape->lines)
        take_lines(solid, shape->lines);
    else if (!take_mesh(solid, shape->mesh, shape->closed, error))
        return NULL;
    measure(solid);
    solid->tolerance =
        shape->mesh ? ts_mesh_tolerance(shape)
                    : TOLERANCE_2D * sqrt(ts_distance2(solid->bounds.low, solid->bounds.high));
    if (solid->caps) {
        ts_shape_measure_frame(solid->caps);
        if (!ts_shape_tree(solid->caps, task, error))
            return NULL;
    }
    if (!(solid->boxes = ts_box_tree_new(solid->n_faces + solid->n_caps, &solid->bounds,
                                         face_bounds, solid, task, error)) ||
        !(solid->piece_boxes =
              ts_box_tree_new(solid->n_pieces, &solid->bounds, piece_bounds, solid, task, error)))
        return NULL;
    return g_steal_pointer(&solid);
}

const TsSolid *ts_shape_solid(const TsShape *shape, TsTask *task, GError **error)
{
    if (shape->solid)
        return shape->solid;
    TsSolid *solid = solid_new(shape, task, error), *earlier = NULL;
    if (!solid)
        return NULL;
    if (atomic_compare_exchange_strong(&((TsShape *)shape)->solid, &earlier, solid)) {
        ((TsShape *)shape)->free_solid = free_solid;
        return solid;
    }
    free_solid(solid);
    return earlier;
}

TsElement ts_solid_element(const TsSolid *solid, size_t face)
{
    TsElement element = {.size = solid->dim};
    double(*corners)[3] = element.corners;
    for (int c = 0; c < ts_axes(solid->dim); c++)
        memcpy(corners[c], ts_solid_corner(solid, face, c), sizeof corners[c]);
    if (solid->dim == 3) {
        ts_area_normal(corners[0], corners[1], corners[2], element.normal);
    } else {
        element.normal[0] = corners[1][1] - corners[0][1];
        element.normal[1] = corners[0][0] - corners[1][0];
    }
    return element;
}

/* +1 where the ray leaves through the face, −1 where it enters, and 0 where it misses. */
static inline int cross_face(const TsSolid *solid, uint32_t face, const double point[3], int along,
                             int way)
{
    double at[3][3];
    for (int c = 0; c < 3; c++) {
        ts_subtract(ts_solid_corner(solid, face, MIN(c, solid->dim - 1)), point, at[c]);
        at[c][along] *= way;
    }
    if (solid->dim == 2) {
        double a = at[0][!along], b = at[1][!along];
        if ((a > 0) == (b > 0) || (at[0][along] * b - at[1][along] * a > 0) != (b > 0))
            return 0;
        return (b > 0) == (along == 0) ? 1 : -1;
    }
    int u = (along + 1) % 3, v = (along + 2) % 3, positive = 0;
    double ahead = 0;
    for (int c = 0; c < 3; c++) {
        const double *a = at[(c + 1) % 3], *b = at[(c + 2) % 3];
        double share = ts_ray_turn(a[u], a[v], b[u], b[v]);
        positive += share > 0;
        ahead += fabs(share) * at[c][along];
    }
    return positive % 3 != 0 || ahead <= 0 ? 0 : positive ? 1 : -1;
}

/* Each piece is closed, with its caps, so only those whose bounds hold the point can count. */
static int count_crossings(const TsSolid *solid, const double point[3])
{
    int along = solid->ray_axis, count = 0;
    TsBounds ray = ts_bounds_around(point, 0);
    double end = -INFINITY;
    uint32_t item;
    for (TsBoxSearch search = ts_box_search(solid->piece_boxes, &ray); ts_box_next(&search, &item);)
        end = MAX(end, solid->piece_bounds[item].high[along]);
    if (end < point[along])
        return 0;
    ray.high[along] = end;
    for (TsBoxSearch search = ts_box_search(solid->boxes, &ray); ts_box_next(&search, &item);)
        if (ts_bounds_hold(&solid->piece_bounds[ts_solid_piece(solid, item)], point))
            count += cross_face(solid, item, point, along, 1);
    return count;
}

int ts_solid_count_skins(const TsSolid *solid, const double point[3], int axis, int way)
{
    TsBounds ray = ts_bounds_around(point, 0);
    *(way > 0 ? &ray.high[axis] : &ray.low[axis]) = way * (double)INFINITY;
    double distances[TS_MOST_SKINS];
    int count = 0;
    uint32_t face;
    for (TsBoxSearch search = ts_box_search(solid->boxes, &ray);
         count < TS_MOST_SKINS && ts_box_next(&search, &face);) {
        if (face >= solid->n_faces || !cross_face(solid, face, point, axis, way))
            continue;
        TsElement element = ts_solid_element(solid, face);
        double to[3];
        ts_subtract(element.corners[0], point, to);
        distances[count] = ts_dot(to, element.normal) / element.normal[axis];
        bool is_new = true;
        for (int i = 0; i < count; i++)
            is_new &= fabs(distances[i] - distances[count]) > solid->tolerance;
        count += is_new;
    }
    return count;
}

static void move_off_caps(const TsSolid *solid, const double point[3], double moved[3])
{
    for (int axis = 0; axis < 3; axis++)
        moved[axis] = axis < solid->dim ? point[axis] + nudge[axis] / solid->boxes->scale : 0;
}

double ts_solid_winding(const TsSolid *solid, const double point[3])
{
    double at[3];
    move_off_caps(solid, point, at);
    return count_crossings(solid, at) - (solid->caps ? ts_tree_winding(solid->caps->tree, at) : 0);
}

int ts_solid_depth(const TsSolid *solid, const double point[3])
{
    double at[3];
    move_off_caps(solid, point, at);
    int count = count_crossings(solid, at);
    return solid->caps ? (int)lround(count - ts_tree_winding_to_round(solid->caps->tree, at))
                       : count;
}

bool ts_solid_is_near(const TsSolid *solid, const double point[3], double reach)
{
    TsBounds bounds = ts_bounds_around(point, reach);
    uint32_t face;
    for (TsBoxSearch search = ts_box_search(solid->boxes, &bounds); ts_box_next(&search, &face);) {
        double nearest[3];
        TsElement element = ts_solid_element(solid, face);
        if (face < solid->n_faces && ts_element_nearest(&element, point, nearest) <= reach * reach)
            return true;
    }
    return false;
}
