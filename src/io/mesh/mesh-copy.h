/* Meshes go through assimp, which trusts its input, follows references to other files and reads
 * float32. So each format's reader checks the file while it makes a plain copy that holds only the
 * geometry, moved near the origin, and assimp imports that. */
#pragma once

#include <stdio.h>

#include "io/base/format.h"
#include "io/base/text.h"

typedef struct {
    TsReader *reader;
    GString *data;    /* the copy */
    GArray *vertices; /* as in the file: three doubles each */
    GArray *normals;  /* of a cloud: none, or three for each vertex */
    double offset[3]; /* subtracted in the copy */
    double triangles;
} TsMeshCopy;

TsMeshCopy ts_mesh_copy_begin(TsReader *reader);
void ts_mesh_copy_clear(TsMeshCopy *copy);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TsMeshCopy, ts_mesh_copy_clear)

static inline size_t ts_mesh_copy_vertex_count(const TsMeshCopy *copy)
{
    return copy->vertices->len / 3;
}

/* Checks and records a vertex, and subtracts the offset from `position`. */
bool ts_mesh_copy_add_vertex(TsMeshCopy *copy, double position[3], GError **error);

/* Takes three numbers off the front of `words`. */
bool ts_mesh_read_position(TsSpan *words, int line, double position[3], GError **error);

/* Both of those, and the vertex goes into the copy as a line of OBJ. */
bool ts_mesh_copy_add_obj_vertex(TsMeshCopy *copy, TsSpan *words, int line, GError **error);

/* Checks a face's size, and the limit on triangles. */
bool ts_mesh_copy_count_face(TsMeshCopy *copy, double corners, GError **error);

/* Checks an index from 0 into `count` vertices. */
bool ts_mesh_check_index(double index, double count, size_t face, GError **error);

bool ts_mesh_fail_cut_short(GError **error);

/* The faces, or the vertices if there are none or the options ask for points. `format` is the
 * copy's: "obj", "stl" or "ply". */
TsShape *ts_mesh_copy_import(TsMeshCopy *copy, const char *format, GError **error);
