/* The plane that the flat views show, with all about it that does not depend on τ. */
#pragma once

#include "render/figure/probe.h"

#define TS_RUN_LENGTH 32

/* The box around TS_RUN_LENGTH successive points of an outline, and the point after them. */
typedef struct {
    double low[2], high[2];
} TsRunBox;

/* Which plane: a volume's slice (else axis 2 and index 0), and what surrounds an image there. */
typedef struct {
    int axis, index;
    bool with_room;
    bool room_is_blank; /* it is in the frame, but has no nodes */
} TsPlaneChoice;

/* Immutable and reference-counted. */
typedef struct {
    TsScene *scene;
    TsPlaneChoice choice;
    int axes[2];
    TsGrid frame;       /* what zoom 1 fits */
    TsSourceRuns *runs; /* all of the scene's sources */

    TsScene *own;    /* the scene's own nodes in the plane */
    TsScene *shown;  /* those, and the room around an image */
    TsScene *coarse; /* a few of `shown`, for previews */
    bool is_thinned; /* `shown` has only every few nodes */
    bool is_rough;   /* the ranges were measured on `coarse` */

    const TsLines *outline; /* may be NULL */
    TsLines *section;       /* the outline, where it had to be cut from a mesh */
    GArray *run_boxes;      /* TsRunBox */
    GArray *sources;        /* TsPoint: those in the plane */
    bool outline_is_dots;   /* draw the sources in place of an outline */

    /* Ranges for the colour scales. */
    double farthest, deepest_inside, farthest_outside;
    int winding_low, winding_high;
    double inside_share;
} TsPlane;

/* `other` may be NULL, or another plane of the scene, which lends its sources. */
TsPlane *ts_plane_new(TsScene *scene, TsPlaneChoice choice, const TsPlane *other, TsTask *task,
                      GError **error);

/* Leaves a new plane every few of its nodes, at most `spacing` apart along each of its axes. */
void ts_plane_thin(TsPlane *plane, const double spacing[2]);

/* Finishes a new plane, from the τ-independent fields of the first result on `shown` or `coarse`.
 */
void ts_plane_measure(TsPlane *plane, const TsResult *result);

TsPlane *ts_plane_ref(TsPlane *plane);
void ts_plane_unref(TsPlane *plane);

/* Whether the scene is an image for which the user chose no margin or bounds. */
bool ts_scene_needs_room(const TsScene *scene, const TsSettings *settings);

/* The scene's grid, with more nodes wherever the sources come close to the border. */
TsGrid ts_grid_with_room(const TsPlane *plane);

/* A view through more or fewer nodes, or else the scene itself, which shares its caches. */
TsScene *ts_scene_on(TsScene *scene, const TsGrid *grid);

/* Every n-th node of a grid, leaving about `most` at most. */
TsGrid ts_grid_thin(const TsGrid *grid, double most);

/* Whether a result, which may be NULL, has these fields under these settings. */
bool ts_result_serves(const TsResult *result, const TsSettings *settings, TsFieldSet fields);

/* Whether a result is on a scene's nodes. Its own scene may be another, which has more sources. */
bool ts_result_is_on(const TsResult *result, const TsScene *nodes);

/* The node whose cell holds a position, and a field's value there. False and NaN beyond the grid,
 * which has any depth along an axis of one node. */
bool ts_grid_nearest(const TsGrid *grid, const double position[3], size_t *index);
double ts_result_nearest(const TsResult *result, TsField field, const double position[3]);

/* The least and greatest resolved values of a field, which are kept apart if they are equal. */
void ts_result_range(const TsResult *result, TsField field, double *low, double *high);
