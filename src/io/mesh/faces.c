#include "io/mesh/faces.h"

#include "io/mesh/polygon.h"

#define BYTES_PER_KEY 40.0 /* in a GHashTable */

typedef struct {
    const guint32 *corners;
    int count;
    const guint32 *triangles;
} Polygon;

static guint hash_polygon(const void *key)
{
    const Polygon *polygon = key;
    guint hash = 0;
    for (int i = 0; i < polygon->count; i++) {
        guint mixed = polygon->corners[i] * 0x9e3779b1U;
        hash += (mixed ^ mixed >> 15) * 0x85ebca6bU;
    }
    return hash;
}

/* 1 if the two go round the same corners alike, −1 if one goes back, and else 0. */
static int compare_rounds(const Polygon *a, const Polygon *b)
{
    int count = a->count;
    for (int start = 0; count == b->count && start < count; start++) {
        for (int step = 1; step >= -1; step -= 2) {
            int i = 0;
            while (i < count && a->corners[i] == b->corners[(count + start + step * i) % count])
                i++;
            if (i == count)
                return step;
        }
    }
    return 0;
}

static gboolean same_polygon(const void *a, const void *b)
{
    return compare_rounds(a, b) != 0;
}

/* Two-sided models list each polygon twice. Cut along other diagonals, the two sides of a bent one
 * would part, so the second takes the triangles of the first. */
static void copy_cut(const Polygon *first, const Polygon *again, guint32 *out)
{
    bool back = compare_rounds(first, again) < 0;
    for (int i = 0; i < 3 * (first->count - 2); i += 3) {
        out[i] = first->triangles[i];
        out[i + 1] = first->triangles[i + 1 + back];
        out[i + 2] = first->triangles[i + 2 - back];
    }
}

static bool cut_faces(const TsSoup *soup, guint32 *out, GError **error)
{
    const guint16 *sizes = (const guint16 *)(void *)soup->sizes->data;
    size_t n_polygons = 0, crossed = 0;
    for (guint i = 0; i < soup->sizes->len; i++)
        n_polygons += sizes[i] > 3;
    g_autofree Polygon *polygons = ts_alloc(n_polygons + 1, sizeof *polygons, error);
    if (!polygons || !ts_check_memory(BYTES_PER_KEY * (double)n_polygons, error))
        return false;
    g_autoptr(GHashTable) seen = g_hash_table_new(hash_polygon, same_polygon);
    const guint32 *corners = (const guint32 *)(void *)soup->corners->data;
    Polygon *polygon = polygons;
    for (guint i = 0; i < soup->sizes->len; i++) {
        if (!ts_task_check(soup->reader->task, error))
            return false;
        *polygon = (Polygon){corners, sizes[i], out};
        const Polygon *first = sizes[i] > 3 ? g_hash_table_lookup(seen, polygon) : NULL;
        if (first)
            copy_cut(first, polygon, out);
        else
            crossed +=
                !ts_polygon_cut((double *)(void *)soup->vertices->data, corners, sizes[i], out);
        if (!first && sizes[i] > 3)
            g_hash_table_add(seen, polygon++);
        corners += sizes[i];
        out += 3 * (size_t)(sizes[i] - 2);
    }
    if (crossed)
        ts_notices_add(soup->reader->input->notices, TS_NO_REMEDY,
                       g_dngettext(GETTEXT_PACKAGE,
                                   "%zu face crosses itself, so its triangles are a guess. Export "
                                   "the mesh as triangles.",
                                   "%zu faces cross themselves, so their triangles are a guess. "
                                   "Export the mesh as triangles.",
                                   crossed),
                       crossed);
    return true;
}

/* Vertices that no face has must not widen the grid. */
static bool drop_unused_vertices(TsMesh *mesh, GError **error)
{
    g_autofree guint32 *renamed = ts_alloc0(mesh->n_vertices, sizeof *renamed, error);
    if (!renamed)
        return false;
    for (size_t i = 0; i < 3 * mesh->n_triangles; i++)
        renamed[mesh->triangles[i]] = 1;
    size_t kept = 0;
    for (size_t i = 0; i < mesh->n_vertices; i++) {
        if (renamed[i]) {
            memmove(mesh->vertices + 3 * kept, mesh->vertices + 3 * i, 3 * sizeof(double));
            renamed[i] = kept++;
        }
    }
    mesh->n_vertices = kept;
    for (size_t i = 0; i < 3 * mesh->n_triangles; i++)
        mesh->triangles[i] = renamed[mesh->triangles[i]];
    return true;
}

static gint64 edge_key(guint32 a, guint32 b)
{
    return (gint64)MIN(a, b) << 32 | MAX(a, b);
}

static guint hash_edge(const void *key)
{
    return *(const guint64 *)key * 0x9e3779b97f4a7c15U >> 32;
}

/* CAD programs also list the edges of faces as lines, and nothing is lost with those. */
static bool count_loose_lines(const TsSoup *soup, const TsMesh *mesh, size_t *loose, GError **error)
{
    const guint32 *ends = (const guint32 *)(void *)soup->segments->data;
    size_t count = soup->segments->len;
    g_autofree gint64 *keys = ts_alloc(count, sizeof *keys, error);
    if (!keys || !ts_check_memory(BYTES_PER_KEY * (double)count, error))
        return false;
    g_autoptr(GHashTable) lines = g_hash_table_new(hash_edge, g_int64_equal);
    TsTask *task = soup->reader->task;
    for (size_t i = 0; i < count && !ts_task_cancelled(task); i++) {
        keys[i] = edge_key(ends[2 * i], ends[2 * i + 1]);
        if (ends[2 * i] != ends[2 * i + 1])
            g_hash_table_add(lines, &keys[i]);
    }
    for (size_t i = 0; count && i < 3 * mesh->n_triangles && !ts_task_cancelled(task); i++) {
        gint64 key = edge_key(mesh->triangles[i], mesh->triangles[i - i % 3 + (i + 1) % 3]);
        g_hash_table_remove(lines, &key);
    }
    *loose = g_hash_table_size(lines);
    return ts_task_check(task, error);
}

TsShape *ts_faces_to_shape(TsSoup *soup, GError **error)
{
    g_autofree guint32 *triangles = ts_alloc(soup->n_triangles, 3 * sizeof *triangles, error);
    TsMesh mesh = {soup->vertices->len, soup->n_triangles, (double *)(void *)soup->vertices->data,
                   triangles};
    size_t loose = 0;
    if (!triangles || !cut_faces(soup, triangles, error) ||
        !count_loose_lines(soup, &mesh, &loose, error) || !drop_unused_vertices(&mesh, error))
        return NULL;
    loose += soup->n_points;
    if (loose)
        ts_notices_add(soup->reader->input->notices,
                       (TsRemedy){"as", "points", _("Read all the vertices as points")},
                       g_dngettext(GETTEXT_PACKAGE,
                                   "Beside its faces the file has %zu loose line or point, which "
                                   "was left out.",
                                   "Beside its faces the file has %zu loose lines or points, which "
                                   "were left out.",
                                   loose),
                       loose);
    return ts_shape_from_mesh(&mesh, &soup->frame, soup->reader->task, error);
}
