/* Fields to pictures. The window and `tauscope-cli render` both draw through this. No GTK; safe on
 * any thread. */
#pragma once

#include <cairo.h>
#include <json-glib/json-glib.h>

#include "core/scene.h"

typedef enum {
    TS_VIEW_OVERVIEW,
    TS_VIEW_CONTOURS,
    TS_VIEW_WINDING,
    TS_VIEW_QUIVER,
    TS_VIEW_GRADIENT_MAGNITUDE,
    TS_VIEW_CURVATURE,
    TS_VIEW_MEDIAL,
    TS_VIEW_COMPARE,
    TS_VIEW_HISTOGRAMS,
    TS_VIEW_ISOSURFACE,
    TS_VIEW_ERROR_PLOT, /* "error-plot": error against τ, under the bound τ·log K */
    TS_VIEW_PROFILE,    /* "profile": S and the exact distance along a line */
    TS_N_VIEWS
} TsView;

typedef struct {
    const char *name;
    const char *title; /* marked for translation: pass it through _() */
} TsViewInfo;

const TsViewInfo *ts_view_info(TsView view);

/* How a picture looks. A plain value: copy it freely. */
typedef struct {
    TsView view;
    bool dark;

    /* The camera of the flat views. Zoom 1 fits the grid, and the pan is in the input's units. */
    double zoom;
    double pan[2];

    TsField distance_field;  /* of the contours: signed, distance, corrected or exact-signed */
    TsField curvature_field; /* of the curvature view: a curvature or a second derivative */
    int contour_count;       /* about this many levels; 0 for none */
    double arrow_spacing;    /* in points */
    bool arrows_everywhere;  /* else inside only, where there is an inside */
    bool show_outline, show_sources, show_medial;
    bool has_profile;
    double profile_from[3], profile_to[3];

    /* Volumes. */
    int slice_axis;
    double slice_position; /* 0 to 1 along the axis */
    bool has_level;
    double level;      /* of the isosurface, in the input's units */
    double yaw, pitch; /* degrees */
    double orbit_zoom;
    bool show_surface, show_slice_plane, show_interior;
} TsStyle;

TsStyle ts_style_default(void);

/* The style's options by their command-line names, "view" among them, each with a value. */
typedef struct {
    const char *name, *placeholder;
    const char *help; /* marked for translation */
} TsStyleOption;

const TsStyleOption *ts_style_options(void); /* ends with a NULL name */
bool ts_style_set(TsStyle *style, const char *name, const char *value, GError **error);

/* The options that differ from the defaults, as name, value, … NULL. Free with g_strfreev(). */
char **ts_style_to_options(const TsStyle *style);

/* For a document's `view`. Reading takes NULL, and passes over what it does not know. */
JsonObject *ts_style_to_json(const TsStyle *style);
TsStyle ts_style_from_json(JsonObject *object);

/* All that a style needs, computed and ready to draw. Immutable and reference-counted. */
typedef struct TsFigure TsFigure;

/* For a volume's flat views this computes only the slice. `previous` (may be NULL) lends what has
 * not changed, so that a new camera costs no computing. */
TsFigure *ts_figure_new(TsScene *scene, const TsSettings *settings, const TsStyle *style,
                        TsFigure *previous, TsTask *task, GError **error);
TsFigure *ts_figure_ref(TsFigure *figure);
void ts_figure_unref(TsFigure *figure);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsFigure, ts_figure_unref)

/* The fields behind the picture, owned by the figure. */
TsResult *ts_figure_result(const TsFigure *figure);

/* Draws into width × height user units. `style` is the figure's own, or differs from it only in
 * ways that need no computing, such as the camera. Lines and text stay vectors. */
void ts_figure_draw(const TsFigure *figure, const TsStyle *style, cairo_t *cr, double width,
                    double height, TsTask *task);

/* Writes PNG, SVG or PDF by the extension, atomically, `pixels` wide. The picture is laid out in
 * width × height units and scaled; pass zeros for a layout that suits the view. */
bool ts_figure_export(const TsFigure *figure, const TsStyle *style, const char *path, int pixels,
                      double width, double height, TsTask *task, GError **error);

/* Checks the extension before any work is done. Fails with TS_ERROR_USAGE. */
bool ts_figure_check_path(const char *path, GError **error);
