/* Shapes with known answers, and a short way to compute on them. Each aborts on an error. */
#pragma once

#include "core/fields/scene.h"

/* A closed curve whose radius is 1 + wobble × (a few harmonics), stretched to a × b. */
TsShape *make_blob(double a, double b, double wobble);
TsShape *make_polygon(const double *xy, size_t count, bool closed);

/* Uniform in [0, side] along each axis, from the given seed. */
TsShape *make_scatter(int dim, size_t count, double side, guint32 seed);

/* An image with each pixel inside by chance. */
TsShape *make_noise(int dim, const int *size, const double *pixel_size, double share, guint32 seed);

/* A mesh under construction: add solids, then make the shape. All face outward. */
typedef struct {
    GArray *vertices, *triangles;
} MeshBuilder;

MeshBuilder mesh_builder(void);
void mesh_add_box(MeshBuilder *builder, const double centre[3], double half);
/* A torus about the z axis; with `major` 0, a sphere. */
void mesh_add_torus(MeshBuilder *builder, double major, double minor, int segments);
void mesh_flip(MeshBuilder *builder, guint first, guint count);
TsShape *mesh_finish(MeshBuilder *builder);

TsResult *compute(TsShape *shape, const char *fields, const char *options);
double value_at(const TsResult *result, TsField field, double x, double y, double z);
double field_sum(const TsResult *result, TsField field);
