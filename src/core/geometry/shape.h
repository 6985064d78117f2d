/* Shapes: what a file or a pen describes, before any grid is chosen. Immutable once made. */
#pragma once

#include "core/base/settings.h"
#include "core/geometry/contour.h"

/* How a shape is shown and measured. All zeros is y up, no units, and the shape's own extent. */
typedef struct {
    bool y_down;
    char units[16];  /* UTF-8, such as "px" or "µm"; may be empty */
    bool has_extent; /* `low` and `high` stand for the input, as an SVG's viewBox does */
    double low[3], high[3];
    double unit_mm; /* a drawing's unit on paper, in millimetres; or 0 */
    bool has_world; /* a scan says where it lies in the patient: RAS millimetres = world × (x, y, z,
                       1) */
    double world[3][4];
    TsOutline outline; /* what the file means, where the settings leave it open */
    int layers; /* of segments that were merged although they overlap or share labels; else 0 */
} TsFrame;

/* The outlines that a shape keeps once they are made. */
typedef enum {
    TS_DERIVED_UNION,
    TS_DERIVED_EVEN_ODD,
    TS_DERIVED_OPEN,
    TS_DERIVED_SEPARATE,
    TS_DERIVED_SEPARATE_OPEN,
    TS_N_DERIVED,
} TsDerived;

/* Read its members freely; make and release it only through the functions below. */
struct TsShape {
    int dim;
    TsFrame frame; /* `low` and `high` are always set; an image's are its outer pixel edges */

    /* Images and stacks. A pixel is inside where its level is above 0. */
    bool has_lattice; /* the default grid follows `lattice`; true also for an image drawn on */
    TsGrid lattice;
    float *levels; /* NULL unless the shape is exactly this image */
    uint32_t
        *labels; /* beside `levels`, each pixel's label or 0; NULL unless the image has labels */
    bool fractional;   /* the pixels were not whole numbers, and no threshold was given */
    bool meets_border; /* some pixel on the image's border is inside */
    size_t n_inside;   /* pixels */

    /* The outline: lines in 2D, a mesh in 3D, or neither. Where there are `levels`, call
     * ts_shape_trace() before reading these two. */
    TsLines *lines;
    TsMesh *mesh;
    bool closed;      /* the outline has no loose ends or holes */
    bool is_one_skin; /* a mesh whose faces all hang together, two at each edge */

    /* Loose points, three coordinates each. A 3D cloud may have unit normals, pointing out. */
    size_t n_points;
    double *points;
    double *normals;
    double *areas; /* with normals: the surface that each point stands for */

    char *repairs; /* a sentence on what was mended in a mesh, or NULL */

    /* Set only in what ts_shape_derive() makes. Such a shape borrows all but its outline from
     * `given`, and shares its count of references. */
    TsShape *given;
    bool even_odd;    /* inside is where the winding number is odd, rather than not 0 */
    bool open_border; /* past the image's border, the side is that of the nearest pixel */
    bool separate;    /* the borders between its labels are outline too */
    size_t n_nested;  /* shells or rings that lay in another that turns alike, and were filled */

    /* Private; see ts_shape_derive(), ts_shape_solid() and ts_shape_tree(). */
    atomic_bool untraced;
    _Atomic(TsShape *) outlined[TS_N_DERIVED];
    _Atomic(struct TsSolid *) solid;
    void (*free_solid)(struct TsSolid *solid);
    _Atomic(struct TsTree *) tree;
    void (*free_tree)(struct TsTree *tree);
    _Atomic(struct TsSites *) sites;
    void (*free_sites)(struct TsSites *sites);
};

TsShape *ts_shape_ref(TsShape *shape);

/* The shape as it was read or drawn, which `winding` and documents go by. */
static inline TsShape *ts_shape_given(const TsShape *shape)
{
    return shape->given ? shape->given : (TsShape *)shape;
}

/* Gives an image its lines or mesh, which many fields never need. They are made once and kept. */
bool ts_shape_trace(const TsShape *shape, TsTask *task, GError **error);

/* Whether signed fields exist: loose points without normals have no inside. */
bool ts_shape_has_inside(const TsShape *shape);

/* Every constructor copies its arrays unless it says otherwise, takes NULL for the default frame,
 * and refuses empty shapes, coordinates that are not finite, and sizes past the limits. */

/* An image or stack in 1 to 3 dimensions. Takes `levels` (from ts_alloc() or g_new()), also on
 * failure. The outline crosses zero, interpolated linearly between pixel centres, so ±1 gives a
 * binary mask and value − threshold an antialiased edge. Beyond the border is background. */
TsShape *ts_shape_from_levels(const TsGrid *lattice, float *levels, const TsFrame *frame,
                              TsTask *task, GError **error);

/* Curves and loose points in the plane; either may be NULL or empty. With a `base`, they are added
 * to its outline and points, and its frame and lattice are kept, grown to hold them. */
TsShape *ts_shape_from_lines(const TsShape *base, const TsLines *lines, const TsPoint *points,
                             size_t n_points, const TsFrame *frame, GError **error);

/* Loose points of `dim` coordinates each. `normals` is NULL, or three per point in 3D. */
TsShape *ts_shape_from_points(int dim, const double *points, const double *normals, size_t count,
                              const TsFrame *frame, TsTask *task, GError **error);

/* A triangle mesh. Checks the indices, welds equal vertices, drops degenerate and duplicate faces,
 * and turns faces outward, saying so in `repairs`. Given a shape's own mesh, it changes nothing. */
TsShape *ts_shape_from_mesh(const TsMesh *mesh, const TsFrame *frame, TsTask *task, GError **error);

/* For the constructors of shapes, wherever they live. */

/* A shape with nothing in it yet. `frame` may be NULL. */
TsShape *ts_shape_allocate(int dim, const TsFrame *frame);

/* Gives a derived shape its lines or mesh. Setting `*same` says that the given one will do. */
typedef bool (*TsDeriver)(TsShape *derived, bool *same, TsTask *task, GError **error);

/* A new reference to the shape of this kind, which `derive` completes on first use. */
TsShape *ts_shape_derive(TsShape *given, TsDerived kind, TsDeriver derive, TsTask *task,
                         GError **error);

/* Makes the outline that of the levels, for a border that is open or not. */
bool ts_shape_follow_levels(TsShape *shape, GError **error);

/* Grows a given extent to hold the geometry, or takes the geometry's own. */
void ts_shape_measure_frame(TsShape *shape);

/* Fails on the first of `count` vertices that is NaN, infinite or huge. */
bool ts_check_coordinates(const double *values, size_t count, int dim, GError **error);

/* Sets the error, and returns NULL. */
void *ts_refuse_empty_shape(GError **error);
