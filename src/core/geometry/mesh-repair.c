/* Faces that share an edge with no third face form a patch, which is made consistent by majority.
 * Each closed piece is then turned outward, unless it lies in another and so is a cavity. Open
 * pieces are turned together, since a concave scrap of a solid says nothing on its own. */
#include "core/geometry/mesh-repair.h"

#include <string.h>

#include "core/base/vector.h"

#define NONE UINT32_MAX

typedef struct {
    uint32_t corners[3];
    uint32_t across[3]; /* the half-edge (3 × face + side) that shares each side, or NONE */
    uint32_t piece;     /* union–find parent, then the index of the piece */
    bool two_sided;     /* came in both orientations */
    bool at_junction;   /* has an edge shared by three or more faces */
    bool keeps_both;    /* a two-sided fin or wall, whose sides cancel */
    bool doubtful, seen, flipped;
} Face;

typedef struct {
    TsBounds bounds;
    double volume;
    uint32_t first, count; /* in `by_piece` */
    bool open, doubtful, flip;
} Piece;

typedef struct {
    TsMesh *mesh;
    Face *faces;
    uint32_t count;
    size_t duplicates;
} Repair;

static guint hash_position(gconstpointer key)
{
    guint64 bits[3], hash = 0;
    memcpy(bits, key, sizeof bits);
    for (int axis = 0; axis < 3; axis++)
        hash = (hash ^ hash >> 29 ^ bits[axis] ^ bits[axis] >> 32) * 0x9e3779b97f4a7c15u;
    return hash >> 32;
}

static gboolean same_position(gconstpointer a, gconstpointer b)
{
    const double *p = a, *q = b;
    return p[0] == q[0] && p[1] == q[1] && p[2] == q[2];
}

/* Fills `out` with the distinct vertices and returns each old vertex's new index. */
static uint32_t *weld(const TsMesh *mesh, TsMesh *out, TsTask *task)
{
    g_autoptr(GHashTable) known = g_hash_table_new(hash_position, same_position);
    uint32_t *renamed = g_new0(uint32_t, mesh->n_vertices);
    out->vertices = g_new(double, 3 * mesh->n_vertices);
    for (size_t i = 0; i < mesh->n_vertices && !ts_task_cancelled(task); i++) {
        double *slot = out->vertices + 3 * out->n_vertices;
        for (int axis = 0; axis < 3; axis++)
            slot[axis] = mesh->vertices[3 * i + axis] + 0.0; /* −0 becomes +0 */
        const double *twin = g_hash_table_lookup(known, slot);
        if (!twin) {
            g_hash_table_add(known, slot);
            out->n_vertices++;
        }
        renamed[i] = ((twin ? twin : slot) - out->vertices) / 3;
    }
    g_hash_table_remove_all(known);
    out->vertices = g_renew(double, out->vertices, 3 * out->n_vertices);
    return renamed;
}

static guint hash_face(gconstpointer key)
{
    const uint32_t *c = ((const Face *)key)->corners;
    guint hash = 0;
    for (int i = 0; i < 3; i++)
        hash += (c[i] * 0x9e3779b1u ^ c[i] * 0x9e3779b1u >> 15) * 0x85ebca6bu;
    return hash;
}

static int find_corner(const Face *face, uint32_t vertex)
{
    for (int i = 0; i < 3; i++)
        if (face->corners[i] == vertex)
            return i;
    return -1;
}

static gboolean same_face(gconstpointer a, gconstpointer b)
{
    const uint32_t *c = ((const Face *)a)->corners;
    return find_corner(b, c[0]) >= 0 && find_corner(b, c[1]) >= 0 && find_corner(b, c[2]) >= 0;
}

static void collect_faces(Repair *repair, const TsMesh *mesh, const uint32_t *renamed, TsTask *task)
{
    g_autoptr(GHashTable) known = g_hash_table_new(hash_face, same_face);
    for (size_t i = 0; i < mesh->n_triangles && !ts_task_cancelled(task); i++) {
        const uint32_t *old = mesh->triangles + 3 * i;
        uint32_t a = renamed[old[0]], b = renamed[old[1]], c = renamed[old[2]];
        if (a == b || b == c || c == a)
            continue;
        Face *face = &repair->faces[repair->count];
        *face = (Face){.corners = {a, b, c}, .across = {NONE, NONE, NONE}, .piece = repair->count};
        Face *twin = g_hash_table_lookup(known, face);
        if (twin) {
            twin->two_sided |= twin->corners[(find_corner(twin, a) + 1) % 3] != b;
            repair->duplicates++;
        } else {
            g_hash_table_add(known, face);
            repair->count++;
        }
    }
}

static uint32_t find_root(Face *faces, uint32_t face)
{
    while (faces[face].piece != face)
        face = faces[face].piece = faces[faces[face].piece].piece;
    return face;
}

typedef struct {
    uint32_t low, high, half;
} Edge;

static uint32_t half_start(const Face *faces, uint32_t half)
{
    return faces[half / 3].corners[half % 3];
}

/* Every half-edge, sorted by its two vertices in two counting passes. */
static Edge *sort_edges(const Repair *repair)
{
    size_t count = 3 * (size_t)repair->count, n_vertices = repair->mesh->n_vertices;
    Edge *edges = g_new0(Edge, count);
    g_autofree Edge *spare = g_new0(Edge, count);
    for (uint32_t half = 0; half < count; half++) {
        uint32_t a = half_start(repair->faces, half);
        uint32_t b = repair->faces[half / 3].corners[(half + 1) % 3];
        edges[half] = (Edge){MIN(a, b), MAX(a, b), half};
    }
    for (int pass = 0; pass < 2; pass++) {
        const Edge *from = pass ? spare : edges;
        Edge *to = pass ? edges : spare;
        g_autofree uint32_t *starts = g_new0(uint32_t, n_vertices + 1);
        for (size_t i = 0; i < count; i++)
            starts[(pass ? from[i].low : from[i].high) + 1]++;
        for (size_t v = 0; v < n_vertices; v++)
            starts[v + 1] += starts[v];
        for (size_t i = 0; i < count; i++)
            to[starts[pass ? from[i].low : from[i].high]++] = from[i];
    }
    return edges;
}

static size_t run_length(const Edge *edges, size_t start, size_t count)
{
    size_t end = start + 1;
    while (end < count && edges[end].low == edges[start].low &&
           edges[end].high == edges[start].high)
        end++;
    return end - start;
}

static void connect_faces(Repair *repair, const Edge *edges)
{
    Face *faces = repair->faces;
    size_t count = 3 * (size_t)repair->count;
    for (size_t start = 0, run = 0; start < count; start += run) {
        run = run_length(edges, start, count);
        for (size_t i = 0; i < run; i++) {
            uint32_t half = edges[start + i].half;
            if (run == 2)
                faces[half / 3].across[half % 3] = edges[start + 1 - i].half;
            faces[half / 3].at_junction |= run > 2;
            uint32_t a = find_root(faces, half / 3), b = find_root(faces, edges[start].half / 3);
            faces[MAX(a, b)].piece = MIN(a, b);
        }
    }
}

static const double *corner(const Repair *repair, const Face *face, int index)
{
    return repair->mesh->vertices + 3 * (size_t)face->corners[index];
}

/* +1 as the face came, −1 turned, 0 where both sides are kept. */
static int face_sign(const Face *face)
{
    return face->keeps_both ? 0 : face->flipped ? -1 : 1;
}

static void orient_patch(Repair *repair, uint32_t seed, uint32_t *queue)
{
    Face *faces = repair->faces;
    uint32_t size = 0;
    double area[2] = {0};
    bool two_sided = true, at_junction = false;
    queue[size++] = seed;
    faces[seed].seen = true;
    for (uint32_t next = 0; next < size; next++) {
        const Face *face = &faces[queue[next]];
        double normal[3];
        ts_area_normal(corner(repair, face, 0), corner(repair, face, 1), corner(repair, face, 2),
                       normal);
        area[face->flipped] += face->two_sided ? 0 : ts_length(normal);
        two_sided &= face->two_sided;
        at_junction |= face->at_junction;
        for (int side = 0; side < 3; side++) {
            uint32_t half = face->across[side];
            if (half == NONE || faces[half / 3].seen)
                continue;
            faces[half / 3].seen = true;
            faces[half / 3].flipped =
                face->flipped ^ (half_start(faces, half) == face->corners[side]);
            queue[size++] = half / 3;
        }
    }
    for (uint32_t i = 0; i < size; i++) {
        Face *face = &faces[queue[i]];
        face->flipped ^= area[1] > area[0];
        face->keeps_both = two_sided && at_junction;
        face->doubtful = !face->keeps_both && 4 * fmin(area[0], area[1]) >= fmax(area[0], area[1]);
    }
}

/* Numbers the pieces, and finds those with an edge that their faces do not balance. */
static GArray *find_pieces(Repair *repair, const Edge *edges)
{
    Face *faces = repair->faces;
    GArray *pieces = g_array_new(FALSE, TRUE, sizeof(Piece));
    /* A parent always comes before its child, so one pass numbers both. */
    for (uint32_t i = 0; i < repair->count; i++) {
        if (faces[i].piece == i) {
            faces[i].piece = pieces->len;
            g_array_append_vals(pieces, &(Piece){.bounds = ts_bounds_empty()}, 1);
        } else {
            faces[i].piece = faces[faces[i].piece].piece;
        }
        Piece *piece = &g_array_index(pieces, Piece, faces[i].piece);
        piece->count++;
        piece->doubtful |= faces[i].doubtful;
        for (int c = 0; c < 3; c++)
            ts_bounds_add(&piece->bounds, corner(repair, &faces[i], c));
    }
    size_t count = 3 * (size_t)repair->count;
    for (size_t start = 0, run = 0; start < count; start += run) {
        run = run_length(edges, start, count);
        int balance = 0;
        for (const Edge *edge = edges + start; edge < edges + start + run; edge++)
            balance += face_sign(&faces[edge->half / 3]) *
                       (half_start(faces, edge->half) == edge->low ? 1 : -1);
        g_array_index(pieces, Piece, faces[edges[start].half / 3].piece).open |= balance != 0;
    }
    return pieces;
}

/* Lists the faces piece by piece, and measures each piece's volume. Open ones are measured about
 * their common centre, and each gets the total. */
static void measure_pieces(const Repair *repair, Piece *pieces, guint n_pieces, uint32_t *by_piece)
{
    TsBounds open_bounds = ts_bounds_empty();
    for (guint p = 0, first = 0; p < n_pieces; p++) {
        pieces[p].first = first;
        first += pieces[p].count;
        pieces[p].count = 0;
        if (pieces[p].open) {
            ts_bounds_add(&open_bounds, pieces[p].bounds.low);
            ts_bounds_add(&open_bounds, pieces[p].bounds.high);
        }
    }
    double open_volume = 0;
    for (uint32_t i = 0; i < repair->count; i++) {
        const Face *face = &repair->faces[i];
        Piece *piece = &pieces[face->piece];
        const TsBounds *about = piece->open ? &open_bounds : &piece->bounds;
        by_piece[piece->first + piece->count++] = i;
        double normal[3], arm[3];
        ts_area_normal(corner(repair, face, 0), corner(repair, face, 1), corner(repair, face, 2),
                       normal);
        for (int axis = 0; axis < 3; axis++)
            arm[axis] = corner(repair, face, 0)[axis] - (about->low[axis] + about->high[axis]) / 2;
        *(piece->open ? &open_volume : &piece->volume) += face_sign(face) * ts_dot(normal, arm) / 3;
    }
    for (guint p = 0; p < n_pieces; p++)
        if (pieces[p].open)
            pieces[p].volume = open_volume;
}

static bool contains(const Repair *repair, const Piece *outer, const Piece *inner,
                     const uint32_t *by_piece)
{
    for (int axis = 0; axis < 3; axis++)
        if (inner->bounds.low[axis] <= outer->bounds.low[axis] ||
            inner->bounds.high[axis] >= outer->bounds.high[axis])
            return false;
    const double *eye = corner(repair, &repair->faces[by_piece[inner->first]], 0);
    double angle = 0;
    for (uint32_t i = 0; i < outer->count; i++) {
        const Face *face = &repair->faces[by_piece[outer->first + i]];
        angle += face_sign(face) * ts_solid_angle(corner(repair, face, 0), corner(repair, face, 1),
                                                  corner(repair, face, 2), eye);
    }
    return fabs(angle) > 2 * G_PI;
}

static bool is_suspect(const Piece *piece)
{
    return piece->volume < 0 || piece->doubtful;
}

static void turn_outward(const Repair *repair, Piece *pieces, guint n_pieces,
                         const uint32_t *by_piece, TsTask *task)
{
    /* Only a piece that is suspect, or lies in one, can need turning. */
    g_autoptr(GPtrArray) suspects = g_ptr_array_new();
    g_autoptr(GPtrArray) closed = g_ptr_array_new(), all = g_ptr_array_new();
    for (guint p = 0; p < n_pieces; p++) {
        g_ptr_array_add(all, &pieces[p]);
        if (!pieces[p].open)
            g_ptr_array_add(closed, &pieces[p]);
        if (is_suspect(&pieces[p]))
            g_ptr_array_add(suspects, &pieces[p]);
    }
    for (guint p = 0; p < n_pieces && !ts_task_cancelled(task); p++) {
        Piece *piece = &pieces[p];
        bool affected = is_suspect(piece);
        for (guint s = 0; !affected && s < suspects->len; s++)
            affected = contains(repair, suspects->pdata[s], piece, by_piece);
        if (!affected)
            continue;
        const Piece *outermost = piece;
        int depth = 0;
        /* One open piece says nothing of another, but a closed one may hold a holed cavity. */
        const GPtrArray *shells = piece->open ? closed : all;
        for (guint q = 0; q < shells->len; q++) {
            const Piece *shell = shells->pdata[q];
            if (contains(repair, shell, piece, by_piece)) {
                depth++;
                if (shell->bounds.low[0] < outermost->bounds.low[0])
                    outermost = shell;
            }
        }
        /* An orientation that means something holds relative to the outermost shell. */
        if (piece->doubtful || outermost->doubtful)
            piece->flip = (piece->volume < 0) != (depth % 2 == 1);
        else
            piece->flip = outermost->volume < 0;
    }
}

/* Writes the triangles and returns the sentences on what changed. */
static char *finish(Repair *repair, const Piece *pieces)
{
    TsMesh *mesh = repair->mesh;
    uint32_t *out = mesh->triangles = g_new(uint32_t, 3 * (repair->count + repair->duplicates));
    size_t turned = 0;
    for (uint32_t i = 0; i < repair->count; i++) {
        const Face *face = &repair->faces[i];
        bool flip = !face->keeps_both && face->flipped != pieces[face->piece].flip;
        turned += flip && !face->two_sided;
        repair->duplicates -= face->keeps_both;
        for (int copy = 0; copy <= face->keeps_both; copy++, flip = !flip) {
            *out++ = face->corners[0];
            *out++ = face->corners[flip ? 2 : 1];
            *out++ = face->corners[flip ? 1 : 2];
            mesh->n_triangles++;
        }
    }
    GString *text = g_string_new(NULL);
    if (repair->duplicates)
        g_string_append_printf(text, _("Duplicate triangles dropped: %zu. "), repair->duplicates);
    if (turned == repair->count)
        g_string_append(text, _("The mesh was inside out and was turned."));
    else if (turned)
        g_string_append_printf(text, _("Triangles turned to face outward: %zu."), turned);
    char *sentences = g_string_free(text, text->len == 0);
    return sentences ? g_strchomp(sentences) : NULL;
}

TsMesh *ts_mesh_repair(const TsMesh *mesh, bool *closed, char **repairs, TsTask *task,
                       GError **error)
{
    g_autoptr(TsMesh) repaired = g_new0(TsMesh, 1);
    g_autofree Face *faces = g_new(Face, mesh->n_triangles);
    g_autofree uint32_t *renamed = weld(mesh, repaired, task);
    Repair repair = {.mesh = repaired, .faces = faces};
    collect_faces(&repair, mesh, renamed, task);
    if (!ts_task_check(task, error))
        return NULL;
    if (repair.count == 0) {
        ts_fail(error, TS_ERROR_INVALID, _("No face of the mesh has three distinct corners."));
        return NULL;
    }

    g_autofree Edge *edges = sort_edges(&repair);
    connect_faces(&repair, edges);
    g_autofree uint32_t *order = g_new0(uint32_t, repair.count);
    for (uint32_t i = 0; i < repair.count; i++)
        if (!faces[i].seen)
            orient_patch(&repair, i, order);

    g_autoptr(GArray) list = find_pieces(&repair, edges);
    Piece *pieces = (Piece *)list->data;
    measure_pieces(&repair, pieces, list->len, order);
    turn_outward(&repair, pieces, list->len, order, task);
    if (!ts_task_check(task, error))
        return NULL;

    *closed = true;
    for (guint p = 0; p < list->len; p++)
        *closed &= !pieces[p].open;
    *repairs = finish(&repair, pieces);
    return g_steal_pointer(&repaired);
}
