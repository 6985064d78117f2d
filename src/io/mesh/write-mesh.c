/* Triangle meshes as OBJ, binary STL and binary PLY. OBJ and PLY keep doubles; STL cannot. */
#include "core/base/number.h"
#include "core/base/vector.h"
#include "io/base/binary.h"
#include "io/base/writer.h"

void ts_write_obj(const TsMesh *mesh, FILE *stream)
{
    for (size_t i = 0; i < mesh->n_vertices; i++) {
        const double *vertex = mesh->vertices + 3 * i;
        fprintf(stream, "v %s %s %s\n", ts_number_text(vertex[0]).text,
                ts_number_text(vertex[1]).text, ts_number_text(vertex[2]).text);
    }
    for (size_t i = 0; i < mesh->n_triangles; i++) {
        const uint32_t *triangle = mesh->triangles + 3 * i;
        fprintf(stream, "f %u %u %u\n", triangle[0] + 1, triangle[1] + 1, triangle[2] + 1);
    }
}

void ts_write_stl(const TsMesh *mesh, FILE *stream)
{
    guint8 header[84] = "Isosurface from Tauscope";
    ts_store_bits(header + 80, mesh->n_triangles, 4);
    fwrite(header, 1, sizeof header, stream);
    for (size_t i = 0; i < mesh->n_triangles; i++) {
        const double *corners[3];
        for (int corner = 0; corner < 3; corner++)
            corners[corner] = mesh->vertices + 3 * (size_t)mesh->triangles[3 * i + corner];
        double normal[3];
        ts_area_normal(corners[0], corners[1], corners[2], normal);
        double length = ts_length(normal);

        guint8 facet[50] = {0}, *out = facet;
        for (int axis = 0; axis < 3; axis++)
            out = ts_store_float(out, length > 0 ? normal[axis] / length : 0, 4);
        for (int k = 0; k < 9; k++)
            out = ts_store_float(out, corners[k / 3][k % 3], 4);
        fwrite(facet, 1, sizeof facet, stream);
    }
}

void ts_write_ply(const TsMesh *mesh, FILE *stream)
{
    fprintf(stream,
            "ply\nformat binary_little_endian 1.0\nelement vertex %zu\n"
            "property double x\nproperty double y\nproperty double z\nelement face %zu\n"
            "property list uchar int vertex_indices\nend_header\n",
            mesh->n_vertices, mesh->n_triangles);
    for (size_t i = 0; i < mesh->n_vertices; i++) {
        guint8 vertex[24];
        for (size_t axis = 0; axis < 3; axis++)
            ts_store_float(vertex + 8 * axis, mesh->vertices[3 * i + axis], 8);
        fwrite(vertex, 1, sizeof vertex, stream);
    }
    for (size_t i = 0; i < mesh->n_triangles; i++) {
        guint8 face[13] = {3};
        for (size_t corner = 0; corner < 3; corner++)
            ts_store_bits(face + 1 + 4 * corner, mesh->triangles[3 * i + corner], 4);
        fwrite(face, 1, sizeof face, stream);
    }
}
