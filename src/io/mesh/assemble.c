#include "io/mesh/assemble.h"

#include "io/mesh/faces.h"
#include "io/mesh/weld.h"
#include "io/mesh/wires.h"

static bool check_faces(const TsSoup *soup, GError **error)
{
    const guint32 *corner = (const guint32 *)(void *)soup->corners->data;
    for (size_t face = 0; face < soup->sizes->len; face++)
        for (int i = 0; i < g_array_index(soup->sizes, guint16, face); i++)
            if (*corner++ >= soup->vertices->len)
                return ts_fail(error, TS_ERROR_INVALID,
                               _("Face %zu has a bad vertex index: the mesh has %u vertices."),
                               face + 1, soup->vertices->len);
    return true;
}

static void drop_broken_lines(TsSoup *soup)
{
    guint32 *ends = (guint32 *)(void *)soup->segments->data;
    size_t kept = 0;
    for (size_t i = 0; i < soup->segments->len; i++)
        if (MAX(ends[2 * i], ends[2 * i + 1]) < soup->vertices->len)
            memmove(ends + 2 * kept++, ends + 2 * i, 2 * sizeof *ends);
    if (kept < soup->segments->len)
        ts_notices_add(soup->reader->input->notices, TS_NO_REMEDY,
                       _("Some lines end at vertices that the file lacks, and were left out."));
    g_array_set_size(soup->segments, kept);
}

/* A mesh's normals belong to the corners of its faces, and not to its vertices. */
static bool is_oriented_cloud(const TsSoup *soup)
{
    const double *normals = (const double *)(void *)soup->normals->data;
    bool paired = soup->n_triangles == 0 && soup->normals->len == soup->vertices->len;
    for (size_t i = 0; paired && i < 3 * (size_t)soup->normals->len; i++)
        if (normals[i] != 0)
            return true;
    return false;
}

static TsShape *make_cloud(TsSoup *soup, GError **error)
{
    const double *normals = is_oriented_cloud(soup) ? (double *)(void *)soup->normals->data : NULL;
    bool paired = soup->normals->len == soup->vertices->len;
    if (soup->n_triangles == 0 && soup->normals->len > 0 && !paired)
        ts_notices_add(soup->reader->input->notices, TS_NO_REMEDY,
                       _("The cloud has %u points but %u normals, so the normals were left out, "
                         "and it has no inside."),
                       soup->vertices->len, soup->normals->len);
    if (soup->n_triangles > 0 && !ts_soup_weld(soup, error))
        return NULL;
    return ts_shape_from_points(3, (const double *)(void *)soup->vertices->data, normals,
                                soup->vertices->len, &soup->frame, soup->reader->task, error);
}

TsShape *ts_soup_to_shape(TsSoup *soup, GError **error)
{
    TsReader *reader = soup->reader;
    TsReadAs as = reader->options->as;
    if (!check_faces(soup, error))
        return NULL;
    drop_broken_lines(soup);
    bool bare = soup->n_triangles == 0 && soup->segments->len == 0;
    if (soup->vertices->len == 0 || (bare && as == TS_READ_AS_CURVE)) {
        ts_fail(error, TS_ERROR_INVALID, "%s",
                soup->vertices->len ? _("The mesh has no faces. Read it as points.")
                                    : _("The mesh has no vertices."));
        return NULL;
    }
    if (bare && as != TS_READ_AS_POINTS) {
        as = TS_READ_AS_POINTS;
        ts_reader_guess(reader, "as", "points",
                        _("The file has no faces, so it is a point cloud."));
    }
    if (as == TS_READ_AS_AUTO && is_oriented_cloud(soup)) {
        as = TS_READ_AS_POINTS;
        ts_notices_add(reader->input->notices, (TsRemedy){"as", "curve", _("Read the lines")},
                       _("The file is a cloud with normals, and its lines were left out."));
    }
    reader->input->used.as = as == TS_READ_AS_POINTS ? as : TS_READ_AS_CURVE;

    TsShape *shape = NULL;
    if (as == TS_READ_AS_POINTS)
        shape = make_cloud(soup, error);
    else if (ts_soup_weld(soup, error))
        shape = soup->n_triangles ? ts_faces_to_shape(soup, error) : ts_wires_to_shape(soup, error);
    if (shape && shape->repairs)
        ts_reader_guess(reader, "repairs", shape->mesh ? "faces" : "normals", "%s", shape->repairs);
    return shape;
}
