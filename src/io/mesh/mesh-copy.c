#include "io/mesh/mesh-copy.h"

#include <assimp/cimport.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <math.h>
#include <stdlib.h>

#include "io/base/binary.h"

#define NEAR_ORIGIN 16.0
#define MOST_CORNERS 4096
#define BYTES_PER_TRIANGLE 600.0

TsMeshCopy ts_mesh_copy_begin(TsReader *reader)
{
    return (TsMeshCopy){.reader = reader,
                        .data = g_string_new(NULL),
                        .vertices = g_array_new(FALSE, FALSE, sizeof(double)),
                        .normals = g_array_new(FALSE, FALSE, sizeof(double))};
}

void ts_mesh_copy_clear(TsMeshCopy *copy)
{
    g_string_free(copy->data, TRUE);
    g_array_unref(copy->vertices);
    g_array_unref(copy->normals);
}

/* Now and then, since the amount of free memory takes a while to find. */
static bool check_room(const TsMeshCopy *copy, size_t count, GError **error)
{
    return count % 65536 != 0 ||
           (ts_task_check(copy->reader->task, error) &&
            ts_check_memory(2.0 * copy->data->len + 16.0 * copy->vertices->len, error));
}

bool ts_mesh_copy_add_vertex(TsMeshCopy *copy, double position[3], GError **error)
{
    size_t count = ts_mesh_copy_vertex_count(copy);
    for (int axis = 0; axis < 3; axis++)
        if (!(fabs(position[axis]) < 1e30))
            return ts_fail(error, TS_ERROR_INVALID,
                           _("Vertex %zu has a coordinate that is NaN, infinite or too large."),
                           count + 1);
    /* STL lists each triangle's own three. */
    if (!ts_check_elements(count / 3.0, error) || !check_room(copy, count + 1, error))
        return false;
    g_array_append_vals(copy->vertices, position, 3);
    for (int axis = 0; axis < 3; axis++) {
        if (count == 0 && fabs(position[axis]) > NEAR_ORIGIN)
            copy->offset[axis] = round(position[axis]);
        position[axis] -= copy->offset[axis];
    }
    return true;
}

/* Some exporters print numbers in their user's locale. */
static bool read_coordinate(TsSpan word, double *value)
{
    if (ts_span_to_number(word, value))
        return true;
    g_autofree char *text = g_strdelimit(g_strndup(word.start, ts_span_length(word)), ",", '.');
    return !g_str_has_suffix(text, ".") &&
           ts_span_to_number((TsSpan){text, text + ts_span_length(word)}, value);
}

bool ts_mesh_read_position(TsSpan *words, int line, double position[3], GError **error)
{
    for (int axis = 0; axis < 3; axis++) {
        TsSpan word = ts_span_next_word(words);
        if (ts_span_is_empty(word))
            return ts_fail(error, TS_ERROR_INVALID,
                           _("Line %d: a vertex lacks a coordinate. The file may be cut short."),
                           line);
        if (!read_coordinate(word, &position[axis])) {
            g_autofree char *text = ts_span_excerpt(word);
            return ts_fail(error, TS_ERROR_INVALID,
                           _("Line %d: the vertex coordinate “%s” is not a finite number."), line,
                           text);
        }
    }
    return true;
}

bool ts_mesh_copy_add_obj_vertex(TsMeshCopy *copy, TsSpan *words, int line, GError **error)
{
    double position[3] = {0};
    if (!ts_mesh_read_position(words, line, position, error) ||
        !ts_mesh_copy_add_vertex(copy, position, error))
        return false;
    g_string_append_c(copy->data, 'v');
    for (int axis = 0; axis < 3; axis++) {
        char text[G_ASCII_DTOSTR_BUF_SIZE];
        g_string_append_c(copy->data, ' ');
        g_string_append(copy->data, g_ascii_formatd(text, sizeof text, "%.9g", position[axis]));
    }
    g_string_append_c(copy->data, '\n');
    return true;
}

bool ts_mesh_copy_count_face(TsMeshCopy *copy, double corners, GError **error)
{
    if (corners > MOST_CORNERS)
        return ts_fail(error, TS_ERROR_LIMIT,
                       _("A face has more than %d corners, which is the limit. Export the mesh as "
                         "triangles."),
                       MOST_CORNERS);
    copy->triangles += fmax(corners - 2, 0);
    return ts_check_elements(copy->triangles, error) &&
           check_room(copy, (size_t)copy->triangles + 1, error);
}

bool ts_mesh_check_index(double index, double count, size_t face, GError **error)
{
    if (index >= 0 && index < count && index == floor(index))
        return true;
    return ts_fail(error, TS_ERROR_INVALID,
                   _("Face %zu has a bad vertex index: the mesh has %.0f vertices."), face + 1,
                   count);
}

bool ts_mesh_fail_cut_short(GError **error)
{
    return ts_fail(error, TS_ERROR_INVALID,
                   _("The mesh is cut short: the file ends before its last vertex or face."));
}

static TsMesh *collect_triangles(const struct aiScene *scene, const double offset[3],
                                 GError **error)
{
    size_t vertices = 0, faces = 0;
    for (unsigned m = 0; m < scene->mNumMeshes; m++) {
        vertices += scene->mMeshes[m]->mNumVertices;
        faces += scene->mMeshes[m]->mNumFaces;
    }
    g_autoptr(TsMesh) mesh = g_new0(TsMesh, 1);
    mesh->vertices = ts_alloc(vertices + 1, 3 * sizeof(double), error);
    mesh->triangles = mesh->vertices ? ts_alloc(faces + 1, 3 * sizeof(uint32_t), error) : NULL;
    if (!mesh->triangles)
        return NULL;
    for (unsigned m = 0; m < scene->mNumMeshes; m++) {
        const struct aiMesh *part = scene->mMeshes[m];
        for (unsigned f = 0; f < part->mNumFaces; f++) {
            if (part->mFaces[f].mNumIndices != 3)
                continue;
            uint32_t *triangle = mesh->triangles + 3 * mesh->n_triangles++;
            for (int corner = 0; corner < 3; corner++)
                triangle[corner] = mesh->n_vertices + part->mFaces[f].mIndices[corner];
        }
        for (unsigned v = 0; v < part->mNumVertices; v++) {
            double *vertex = mesh->vertices + 3 * mesh->n_vertices++;
            vertex[0] = part->mVertices[v].x + offset[0];
            vertex[1] = part->mVertices[v].y + offset[1];
            vertex[2] = part->mVertices[v].z + offset[2];
        }
    }
    return g_steal_pointer(&mesh);
}

typedef struct {
    guint64 hash; /* of the corners, in any order; first, so that it is the key */
    const struct aiMesh *part;
    const struct aiFace *face;
} Polygon;

static guint64 hash_corner(const struct aiVector3D *corner)
{
    guint8 bytes[12];
    ts_store_float(ts_store_float(ts_store_float(bytes, corner->x, 4), corner->y, 4), corner->z, 4);
    guint64 hash = 0xcbf29ce484222325U;
    for (size_t i = 0; i < sizeof bytes; i++)
        hash = (hash ^ hash >> 31 ^ bytes[i]) * 0x9e3779b97f4a7c15U;
    return (hash ^ hash >> 32) * 0xd6e8feb86659fd93U ^
           hash >> 17; /* these are summed, so mix well */
}

static guint64 corner_of(const Polygon *polygon, unsigned corner)
{
    return hash_corner(&polygon->part->mVertices[polygon->face->mIndices[corner]]);
}

/* Starts a repeated polygon at the corner where the first starts. With over four corners, the
 * triangles depend on the direction too. */
static void align_polygon(const Polygon *first, const Polygon *again)
{
    unsigned count = again->face->mNumIndices, start = 0;
    while (start < count && corner_of(again, start) != corner_of(first, 0))
        start++;
    bool reverse = count > 4 && corner_of(again, (start + 1) % count) != corner_of(first, 1);
    g_autofree unsigned *old = g_memdup2(again->face->mIndices, count * sizeof *old);
    for (unsigned i = 0; i < count; i++)
        again->face->mIndices[i] = old[(start + (reverse ? count - i : i)) % count];
}

/* Two-sided models list each polygon twice. Cut along different diagonals, the two would no longer
 * be seen as duplicates. */
static void align_repeated_polygons(const struct aiScene *scene)
{
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    for (unsigned m = 0; m < scene->mNumMeshes; m++) {
        for (unsigned f = 0; f < scene->mMeshes[m]->mNumFaces; f++) {
            Polygon polygon = {0, scene->mMeshes[m], &scene->mMeshes[m]->mFaces[f]};
            if (polygon.face->mNumIndices < 4)
                continue;
            for (unsigned corner = 0; corner < polygon.face->mNumIndices; corner++)
                polygon.hash += corner_of(&polygon, corner);
            const Polygon *first = g_hash_table_lookup(seen, &polygon);
            if (first)
                align_polygon(first, &polygon);
            else
                g_hash_table_add(seen, g_memdup2(&polygon, sizeof polygon));
        }
    }
}

static TsMesh *import_triangles(const TsMeshCopy *copy, const char *format, GError **error)
{
    if (!ts_check_memory(copy->triangles * BYTES_PER_TRIANGLE, error))
        return NULL;
    /* assimp keeps its last error in a global. */
    G_LOCK_DEFINE_STATIC(assimp);
    G_LOCK(assimp);
    const struct aiScene *scene =
        aiImportFileFromMemory(copy->data->str, copy->data->len, 0, format);
    if (scene) {
        align_repeated_polygons(scene);
        scene = aiApplyPostProcessing(scene, aiProcess_Triangulate);
    }
    TsMesh *mesh = scene ? collect_triangles(scene, copy->offset, error) : NULL;
    if (scene)
        aiReleaseImport(scene);
    else
        ts_fail(error, TS_ERROR_INVALID, _("The mesh cannot be read (%s)."), aiGetErrorString());
    G_UNLOCK(assimp);
    return mesh;
}

static int compare_vertices(const void *first, const void *second)
{
    const double *a = first, *b = second;
    for (int axis = 0; axis < 3; axis++)
        if (a[axis] != b[axis])
            return a[axis] < b[axis] ? -1 : 1;
    return 0;
}

static size_t merge_equal(double *vertices, size_t count)
{
    qsort(vertices, count, 3 * sizeof *vertices, compare_vertices);
    size_t kept = 1;
    for (size_t i = 1; i < count; i++)
        if (compare_vertices(vertices + 3 * i, vertices + 3 * (kept - 1)) != 0)
            memmove(vertices + 3 * kept++, vertices + 3 * i, 3 * sizeof *vertices);
    return kept;
}

static TsShape *make_cloud(TsMeshCopy *copy, GError **error)
{
    double *points = (double *)(void *)copy->vertices->data;
    const double *normals = (const double *)(void *)copy->normals->data;
    size_t count = ts_mesh_copy_vertex_count(copy);
    bool oriented = false;
    for (guint i = 0; copy->normals->len == 3 * count && i < copy->normals->len; i++)
        oriented = oriented || normals[i] != 0;
    if (copy->triangles > 0) {
        oriented = false;
        count = merge_equal(points, count);
    }
    return ts_shape_from_points(3, points, oriented ? normals : NULL, count, NULL,
                                copy->reader->task, error);
}

TsShape *ts_mesh_copy_import(TsMeshCopy *copy, const char *format, GError **error)
{
    TsReader *reader = copy->reader;
    TsReadAs as = reader->options->as;
    if (copy->vertices->len == 0 || (copy->triangles == 0 && as == TS_READ_AS_CURVE)) {
        ts_fail(error, TS_ERROR_INVALID, "%s",
                copy->vertices->len ? _("The mesh has no faces. Read it as points.")
                                    : _("The mesh has no vertices."));
        return NULL;
    }
    if (as == TS_READ_AS_AUTO && copy->triangles == 0) {
        as = TS_READ_AS_POINTS;
        ts_reader_guess(reader, "as", "points",
                        _("The file has no faces, so it is a point cloud."));
    }
    reader->input->used.as = as == TS_READ_AS_POINTS ? as : TS_READ_AS_CURVE;

    TsShape *shape = NULL;
    if (as == TS_READ_AS_POINTS) {
        shape = make_cloud(copy, error);
    } else {
        g_autoptr(TsMesh) mesh = import_triangles(copy, format, error);
        if (mesh && ts_task_check(reader->task, error))
            shape = ts_shape_from_mesh(mesh, NULL, reader->task, error);
    }
    if (shape && shape->repairs)
        ts_reader_guess(reader, "repairs", shape->mesh ? "faces" : "normals", "%s", shape->repairs);
    return shape;
}
