/* Fields to pictures. The window and `tauscope-cli render` both draw through this. No GTK; safe on
 * any thread. */
#pragma once

#include <cairo.h>
#include <json-glib/json-glib.h>

#include "core/fields/geodesics.h"
#include "render/graphics/page.h"
#include "render/view-list.h"

/* What a view shows, which says what options of the style matter in it. */
enum {
    TS_SHOWS_MAP = 1 << 0,       /* a field over the plane, to pan, zoom and draw on */
    TS_SHOWS_SOLID = 1 << 1,     /* a surface, to orbit */
    TS_SHOWS_DISTANCE = 1 << 2,  /* the style's `distance_field` */
    TS_SHOWS_CONTOURS = 1 << 3,  /* its contours */
    TS_SHOWS_GRADIENT = 1 << 4,  /* its gradient */
    TS_SHOWS_ARROWS = 1 << 5,    /* that gradient as arrows */
    TS_SHOWS_CURVATURE = 1 << 6, /* the style's `curvature_field` */
    TS_SHOWS_MEDIAL = 1 << 7,    /* the medial axis, whatever `show_medial` says */
    TS_SHOWS_PROFILE = 1 << 8,   /* the style's line */
    TS_SHOWS_METHODS = 1 << 9,   /* the convolution against fast sweeping */
    TS_SHOWS_TAU = 1 << 10,      /* something that changes with τ */
    TS_SHOWS_PAIR = 1 << 11,     /* its first panel twice, if the style has a second τ */
    TS_SHOWS_IMAGE = 1 << 12,    /* see ts_figure_with_image() */
    TS_SHOWS_OBJECTS = 1 << 13,  /* objects, of which the style may choose one */
    TS_SHOWS_GEODESIC = 1 << 14, /* fronts from the setting `from`, and the path to `to` */
};

#define TS_MAX_PANELS 6

typedef struct TsStyle TsStyle;
typedef struct TsFigure TsFigure;
typedef struct TsSubject TsSubject;

/* A row of the table of views. Its text is marked for translation: pass it through _(). */
typedef struct {
    const char *name;
    const char *title;
    const char *summary;     /* a phrase, for a tooltip */
    const char *short_title; /* on the window's switcher, or NULL for a place in its menu */
    const char *key;         /* the window's accelerator, or NULL */
    unsigned shows;
    bool (*applies)(const TsShape *shape); /* NULL for every shape */

    /* Private; see figure/view.h. */
    const TsSubject *subjects[TS_MAX_PANELS];
    int lead;                         /* the panel whose title gives τ */
    TsFieldSet fields, volume_fields; /* beyond those that `shows` implies */
    unsigned parts;
    bool own_nodes; /* it measures the grid that the user chose: no room, and no sharp zoom */
    char *(*footnote)(const TsFigure *figure); /* three lines under the panels */
} TsViewInfo;

const TsViewInfo *ts_view_info(TsView view);

/* Whether it shows any of these. */
bool ts_view_shows(TsView view, unsigned shows);

/* Whether it has something to say about a shape, which may be NULL. Every view can be drawn. */
bool ts_view_applies(TsView view, const TsShape *shape);

/* How a picture looks. A plain value: copy it freely. */
struct TsStyle {
    TsView view;
    bool dark;

    /* The camera of the flat views. Zoom 1 fits the grid, and the pan is in the input's units. */
    double zoom;
    double pan[2];
    /* What zoom 1 fits instead of the grid; see ts_style_hold_frame(). */
    bool has_frame;
    double frame_low[2], frame_high[2];

    bool bare; /* one panel that fills the picture, with no text, axes or bars: a thumbnail */

    TsField distance_field;  /* of contours and isosurface: signed, or another distance */
    TsField curvature_field; /* of the curvature view: a curvature or a second derivative */
    TsField geodesic_field;  /* `geodesic` or `exact-geodesic` */
    int contour_count;       /* about this many levels; 0 for none */
    double arrow_spacing;    /* in points */
    bool arrows_everywhere;  /* else inside only, where there is an inside */
    bool show_outline, show_sources, show_medial;
    bool has_profile;
    double profile_from[3], profile_to[3];
    bool has_probe;
    double probe[3];

    bool has_second_tau;
    double second_tau; /* in cells: the view's first panel is shown at both values of τ */
    /* Where τ takes a distance past its usual colours, they follow it, unless this fixes them. */
    bool has_colour_reach;
    double colour_reach;

    uint32_t object; /* the chosen object's label, or 0 */
    bool alone;      /* the others are left out */
    bool show_territories, show_centrelines;

    /* Volumes. */
    int slice_axis;
    double slice_position; /* 0 to 1 along the axis */
    bool has_level;
    double level;      /* of the isosurface, in the input's units */
    double yaw, pitch; /* degrees */
    double orbit_zoom;
    int up_axis; /* 0 to 2, or −1 to guess it from the shape */
    bool show_surface, show_slice_plane, show_interior;
};

TsStyle ts_style_default(void);

/* The groups of the style's rows: what has to be done again when one changes. */
enum {
    TS_STYLE_CAMERA = 1 << 0, /* any figure can be drawn with it, even one that is out of date */
    TS_STYLE_DECORATION = 1 << 1, /* it needs only drawing */
    TS_STYLE_COMPUTED = 1 << 2,   /* it may need a new figure */
};

/* A row's `applies` takes the style and a shape, which may be NULL. */
extern const TsOptionTable ts_style_table;

/* The gradient that a style shows: of `smooth-signed` where that is its distance, else of S. */
TsField ts_style_gradient(const TsStyle *style, int axis);

/* Whether the picture changes with τ. */
bool ts_style_follows_tau(const TsStyle *style);

/* Copies the options of these groups. */
void ts_style_copy(TsStyle *to, const TsStyle *from, unsigned groups);

/* For a document's `view`. Reading takes NULL, and passes over what it does not know. */
JsonObject *ts_style_to_json(const TsStyle *style);
TsStyle ts_style_from_json(JsonObject *object);

/* A TsFigure is all that a style needs, computed and ready to draw. Immutable and
 * reference-counted. */

/* For a volume's flat views this computes only the slice. `previous` (may be NULL) lends what has
 * not changed, so that a new camera costs no computing. */
TsFigure *ts_figure_new(TsScene *scene, const TsSettings *settings, const TsStyle *style,
                        TsFigure *previous, TsTask *task, GError **error);
TsFigure *ts_figure_ref(TsFigure *figure);
void ts_figure_unref(TsFigure *figure);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsFigure, ts_figure_unref)

/* A file's width in pixels, and the units that its picture is laid out in before it is scaled to
 * that: zeros for a layout that suits the view. */
typedef struct {
    int pixels;
    double width, height;
} TsPageSize;

/* A figure for one file: it has only the fields that the style shows, and of a large grid only as
 * many nodes as the picture can show. */
TsFigure *ts_figure_new_for_page(TsScene *scene, const TsSettings *settings, const TsStyle *style,
                                 const TsPageSize *size, TsFigure *previous, TsTask *task,
                                 GError **error);

/* A quick, coarse stand-in while ts_figure_new() works, laid out exactly as that will be. It
 * ignores the precision. Of a volume it computes only the slice, and keeps the old isosurface. */
TsFigure *ts_figure_new_preview(TsScene *scene, const TsSettings *settings, const TsStyle *style,
                                TsFigure *previous, TsTask *task, GError **error);

/* A new figure that also has the pixels behind the shape: a document's `image`, which may be NULL.
 * Instant. */
typedef struct TsImage TsImage;
TsFigure *ts_figure_with_image(const TsFigure *figure, TsImage *image);

/* True if `figure` holds all that these need, so that ts_figure_draw() is enough. Instant. Never
 * true of a preview. */
bool ts_figure_is_current(const TsFigure *figure, const TsScene *scene, const TsSettings *settings,
                          const TsStyle *style);

/* Sharp zoom. A figure wants detail when it is zoomed in, its cells are several pixels wide,
 * and it has no detail for this camera yet. The new figure also holds the visible region,
 * recomputed at the screen's resolution, and uses that for as long as it covers the view. `scale`
 * is pixels per unit. */
bool ts_figure_wants_detail(const TsFigure *figure, const TsStyle *style, double width,
                            double height, double scale);
TsFigure *ts_figure_new_detail(TsFigure *figure, const TsStyle *style, double width, double height,
                               double scale, TsTask *task, GError **error);

/* The fields behind the picture, owned by the figure. Its grid is the slice of a volume, and has
 * extra nodes around an image that needs room. It always has `exact`. */
TsResult *ts_figure_result(const TsFigure *figure);

/* A field at a position, from the detail where there is one. Labels and geodesics are not blended.
 * S and its gradient are summed on the spot if the figure has no need of them. NaN if the figure
 * lacks the field, or the position is unresolved or off the grid. */
double ts_figure_sample(const TsFigure *figure, TsField field, const double position[3]);

/* Numbers to show beside the picture. Lengths are in the input's units. */
typedef struct {
    bool is_preview;
    double tau;
    double bound;       /* τ·log K */
    double worst_error; /* the largest R − S of the nodes shown, or 0 if S is not computed */
    double unresolved;  /* their share, 0 to 1 */
    double compute_ms;
    int slice_index; /* of a volume, along the style's axis */
    double slice_coordinate;
    double level, level_low, level_high; /* the isosurface's level, and a range for its slider */
    TsField level_field; /* what the level is a value of: S itself when the style says `signed` */
    bool lacks_object;   /* the style chooses one that the picture does not have */
    double crossing_tau; /* with TS_SHOWS_METHODS: where their errors are equal, or 0 if nowhere */
} TsFigureInfo;

const TsFigureInfo *ts_figure_info(const TsFigure *figure);

typedef struct TsFronts TsFronts;

/* What the geodesic view shows. Settings with no `from` have both ends suggested. */
typedef struct {
    TsStarts from;
    TsGoal to;
    bool is_suggested;
    TsResult *result; /* with the field, on the plane's own nodes; NULL if there is no good start */
    TsRoute *route;   /* may be NULL */
    char *problem;    /* why one of the two is missing, as a sentence; or NULL */

    /* Private. */
    TsField field;
    TsFronts *fronts;
    bool goal_is_suggested;
    bool is_rough; /* it was found on `rough_scene`, which successive previews share */
    TsScene *rough_scene;
} TsJourney;

/* Owned by the figure. NULL unless that was made for a view with TS_SHOWS_GEODESIC. */
const TsJourney *ts_figure_journey(const TsFigure *figure);

/* Where things are in a picture. Plain values, and quick enough for every pointer event. */
typedef enum {
    TS_PANEL_MAP,   /* a field over the plane */
    TS_PANEL_PLOT,  /* a graph */
    TS_PANEL_SOLID, /* the isosurface */
} TsPanelKind;

typedef struct {
    TsPanelKind kind;
    TsView view;                /* the view that gives this panel the whole canvas */
    double x, y, width, height; /* inside the axes */
    bool is_second;             /* it is at the style's second τ */

    /* Maps only. */
    int axes[2];      /* the input's axes that run across and down */
    double centre[3]; /* the position at the middle of the rectangle */
    double scale[2];  /* units of the picture per unit of input; negative where the axis runs up */
} TsPanel;

typedef struct {
    int count;
    TsPanel panels[TS_MAX_PANELS];
} TsLayout;

TsLayout ts_figure_layout(const TsFigure *figure, const TsStyle *style, double width,
                          double height);

/* The figure that a panel shows: this one, or the one that it holds for the second τ. */
const TsFigure *ts_figure_of_panel(const TsFigure *figure, const TsPanel *panel);

/* The panel under a point, or NULL. */
const TsPanel *ts_layout_find(const TsLayout *layout, double x, double y);

/* Between a map and the input's coordinates; both work beyond the panel's rectangle too. */
void ts_panel_to_input(const TsPanel *panel, double x, double y, double position[3]);
TsPoint ts_panel_to_picture(const TsPanel *panel, const double position[3]);

#define TS_MIN_ZOOM 0.1
#define TS_MAX_ZOOM 10000.0
#define TS_MAX_ORBIT_ZOOM 20.0

/* Camera moves, for a panel laid out with `style` as it is now. On a map, zooming keeps the point
 * (x, y) still and dragging pans; on the isosurface they zoom and orbit. */
void ts_style_zoom_about(TsStyle *style, const TsPanel *panel, double x, double y, double factor);
void ts_style_drag(TsStyle *style, const TsPanel *panel, double dx, double dy);

/* Fixes the frame as `figure` has it now, so that the picture holds still while an edit changes
 * the grid. ts_style_reset_camera() lets go, and fits the grid again. */
void ts_style_hold_frame(TsStyle *style, const TsFigure *figure);
void ts_style_reset_camera(TsStyle *style);

/* The picture's background, as red, green and blue from 0 to 1. */
void ts_style_background(const TsStyle *style, double rgb[3]);

/* Draws into width × height user units. `style` is the figure's own, or differs from it only in
 * ways that need no computing, such as the camera. Lines and text stay vectors. */
void ts_figure_draw(const TsFigure *figure, const TsStyle *style, cairo_t *cr, double width,
                    double height, TsTask *task);

/* The probe lights the sources by their weights exp(−r/τ) as seen from a position, and shows the
 * nearest, the circle of radius R and ∇S. A pinned probe is part of the style and of the picture.
 * This draws one over a finished picture, quickly enough to follow the pointer. */
bool ts_style_allows_probe(const TsStyle *style);
void ts_figure_draw_probe(const TsFigure *figure, const TsStyle *style, const TsPanel *panel,
                          const double position[3], cairo_t *cr);

/* ts_figure_draw() into a new image of width × height units, with `scale` pixels to a unit. This is
 * the fastest way to a picture. NULL if cancelled. */
cairo_surface_t *ts_figure_render(const TsFigure *figure, const TsStyle *style, double width,
                                  double height, double scale, TsTask *task);

/* Writes PNG, SVG or PDF by the extension, atomically, `pixels` wide. The picture is laid out in
 * width × height units and scaled; pass zeros for a layout that suits the view. */
bool ts_figure_export(const TsFigure *figure, const TsStyle *style, const char *path, int pixels,
                      double width, double height, TsTask *task, GError **error);
