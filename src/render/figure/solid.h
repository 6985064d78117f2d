/* What the isosurface view shows, ready for any camera: a level set of a volume, or the relief
 * z = S(x, y) of a 2D field. */
#pragma once

#include "core/base/vector.h"
#include "core/objects/curves.h"
#include "render/render.h"

#define TS_CENTRELINE_RADIUS 0.005 /* in the lengths of the vertices */

typedef struct {
    float position[3]; /* from the middle of the box; its diagonal is 2 long */
    float normal[3];
    float light; /* 0 in a crease to 1 in the open */
} TsSolidVertex;

/* Immutable and reference-counted. */
typedef struct {
    TsResult *source;
    TsField asked, field;
    bool is_relief;
    bool of_objects;
    GHashTable *present; /* the set of the labels that it shows, if it is of objects */
    uint32_t object;     /* the only one that it shows, or 0 */
    bool is_closed;      /* only the fronts of its triangles can be seen */
    bool is_cut;         /* by the border of the grid */
    bool has_level;      /* else the level was chosen here */
    double level, level_low, level_high;

    TsBounds box;
    double scale[3]; /* from the input's lengths to those of the vertices */
    int up_axis;
    double radius; /* of a ball about the middle that holds the shape */

    size_t n_vertices, n_triangles;
    TsSolidVertex *vertices;
    uint32_t *triangles;
    uint32_t *labels; /* of the vertices, if it is of objects */

    /* Points of three floats, placed as the vertices are. The last two are NULL unless asked for.
     */
    GArray *sources, *interior, *centrelines;
    double interior_spacing;
} TsSolid;

/* The field whose level set a volume shows. */
TsField ts_solid_field(const TsStyle *style);

/* `source` is a volume with that field and `exact`, or a 2D figure's result. `curves` may be NULL.
 */
TsSolid *ts_solid_new(TsResult *source, const TsStyle *style, const TsCurves *curves, TsTask *task,
                      GError **error);
void ts_solid_unref(TsSolid *solid);

/* Whether the solid, which may be NULL, is what the style asks of its source. */
bool ts_solid_serves(const TsSolid *solid, const TsStyle *style);

/* Whether it is of objects, and not of this one, which may be 0 for none. */
bool ts_solid_lacks(const TsSolid *solid, uint32_t object);

/* A solid with nothing in it, around a volume. It holds no references. */
TsSolid ts_solid_empty(const TsScene *scene, const TsGrid *grid);

void ts_solid_place(const TsSolid *solid, const double position[3], float placed[3]);

/* Steps of ts_solid_new(). The first makes the solid's surface at its level of `values`, and
 * returns the vertices in the input's coordinates. */
TsMesh *ts_solid_trace(TsSolid *solid, const TsGrid *grid, const double *values, bool high_inside,
                       TsTask *task, GError **error);
const float *ts_solid_add_point(const TsSolid *solid, GArray *points, const double position[3]);
bool ts_solid_build_objects(TsSolid *solid, const TsCurves *curves, TsTask *task, GError **error);
