/* What a style needs, and whether a figure has it. */
#pragma once

#include "render/figure/figure.h"

/* `style`, with what the shape lacks replaced by what it has. */
TsStyle ts_style_for_shape(const TsStyle *style, const TsShape *shape);

TsFieldSet ts_style_volume_fields(const TsStyle *style, const TsShape *shape);
bool ts_style_needs_medial(const TsStyle *style, const TsShape *shape);
bool ts_style_needs_centrelines(const TsStyle *style, const TsShape *shape);
TsSettings ts_second_settings(const TsSettings *settings, const TsStyle *style);
TsPlaneChoice ts_choose_plane(const TsScene *scene, const TsSettings *settings,
                              const TsStyle *style);
bool ts_plane_has_slice(const TsPlane *plane, TsPlaneChoice choice);
bool ts_plane_is(const TsPlane *plane, TsPlaneChoice choice);
