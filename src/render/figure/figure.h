/* The inside of a figure, shared by the files that compute it and those that draw it. */
#pragma once

#include "render/figure/comparison.h"
#include "render/figure/journey.h"
#include "render/figure/medial-lines.h"
#include "render/figure/objects.h"
#include "render/figure/plane.h"
#include "render/figure/solid.h"
#include "render/figure/studies.h"
#include "render/figure/view.h"

struct TsFigure {
    TsSettings settings;
    TsStyle style;
    TsFigureInfo info;
    TsPlane *plane;
    bool is_lean; /* made for one page, so with no field that is not drawn */

    TsResult *result;
    double least_distance, greatest_distance; /* of S */
    double clamped_share;                     /* of the nodes, where S < 0 */
    double least_smooth, greatest_smooth;     /* of `smooth-signed`, if the result has it */

    /* Each is NULL unless the style needs it. All are reference-counted. */
    TsFigure *second; /* at the style's second τ */
    TsResult *detail;
    TsResult *volume;
    TsMedial *medial;
    TsSolid *solid;
    TsErrorCurve *error_curve;
    TsHistograms *histograms;
    TsComparison *comparison;
    TsCensus *census;
    TsCentrelines *centrelines;
    TsJourney *journey;
    TsImage *image;
};

/* Another reference to a part, which may be NULL. */
static inline void *ts_share(void *part)
{
    return part ? g_atomic_rc_box_acquire(part) : NULL;
}

static inline TsResult *ts_share_result(TsResult *result)
{
    return result ? ts_result_ref(result) : NULL;
}

/* A new figure that shares every part of another. */
TsFigure *ts_figure_clone(const TsFigure *figure);

/* `style`, with what the shape lacks or the figure cannot draw replaced by what it can. */
TsStyle ts_figure_settle_style(const TsFigure *figure, const TsStyle *style);

/* The fields that a figure needs on its plane for a settled style. */
TsFieldSet ts_figure_plane_fields(const TsFigure *figure, const TsStyle *style);

/* The probe at a position, which is first moved into the slice, or onto a line's own axis. */
TsProbeSum ts_figure_probe(const TsFigure *figure, const double position[3]);

/* The `colour_reach` that would just hold this figure's values, and those at its second τ. */
double ts_figure_colour_reach(const TsFigure *figure, const TsStyle *style);

/* The nodes of a volume, with the room that the plane has. */
TsGrid ts_figure_volume_grid(const TsFigure *figure);

/* Whether the picture may be computed at other nodes than the scene's own. */
bool ts_figure_moves_nodes(const TsFigure *figure, const TsStyle *style);

/* The detail, if it covers all that the panel shows of the grid; else the result. */
const TsResult *ts_figure_layer(const TsFigure *figure, const TsPanel *panel);

static inline const TsShape *ts_figure_shape(const TsFigure *figure)
{
    return ts_scene_shape(figure->plane->scene);
}
