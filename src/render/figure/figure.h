/* The inside of a figure, shared by the files that compute it and those that draw it. */
#pragma once

#include "render/figure/plane.h"
#include "render/figure/solid.h"
#include "render/figure/studies.h"
#include "render/render.h"

typedef struct {
    double pruning;
    TsResult *mask;
    TsLines *lines; /* 2D only */
    GArray *radii;
} TsMedial;

struct TsFigure {
    TsSettings settings;
    TsStyle style;
    TsFigureInfo info;
    TsPlane *plane;

    TsResult *result;
    double least_distance, greatest_distance; /* of S */
    double clamped_share;                     /* of the nodes, where S < 0 */

    /* Each is NULL unless the style needs it. All are reference-counted. */
    TsResult *detail;
    TsResult *volume;
    TsMedial *medial;
    TsSolid *solid;
    TsErrorCurve *error_curve;
    TsHistograms *histograms;
    TsComparison *comparison;
};

/* A new figure that shares every part of another. */
TsFigure *ts_figure_clone(const TsFigure *figure);

/* `style`, with what the shape lacks or the figure cannot draw replaced by what it can. */
TsStyle ts_figure_settle_style(const TsFigure *figure, const TsStyle *style);

/* The fields on the plane that a settled style shows. */
TsFieldSet ts_style_plane_fields(const TsStyle *style, const TsShape *shape);

/* The nodes of a volume, with the room that the plane has. */
TsGrid ts_figure_volume_grid(const TsFigure *figure);

/* The detail, if it covers all that the panel shows of the grid; else the result. */
const TsResult *ts_figure_layer(const TsFigure *figure, const TsPanel *panel);

static inline const TsShape *ts_figure_shape(const TsFigure *figure)
{
    return ts_scene_shape(figure->plane->scene);
}
