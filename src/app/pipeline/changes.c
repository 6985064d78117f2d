#include "app/pipeline/changes.h"

bool ts_settings_equal(const TsSettings *a, const TsSettings *b)
{
    return ts_options_equal(&ts_settings_table, a, b, 0);
}

bool ts_settings_same_scene(const TsSettings *a, const TsSettings *b)
{
    return ts_options_equal(&ts_settings_table, a, b, TS_SETTING_SCENE);
}

bool ts_style_equal(const TsStyle *a, const TsStyle *b)
{
    return ts_options_equal(&ts_style_table, a, b, 0);
}

void ts_style_copy_camera(TsStyle *to, const TsStyle *from)
{
    to->dark = from->dark;
    to->zoom = from->zoom;
    to->has_frame = from->has_frame;
    for (int axis = 0; axis < 2; axis++) {
        to->pan[axis] = from->pan[axis];
        to->frame_low[axis] = from->frame_low[axis];
        to->frame_high[axis] = from->frame_high[axis];
    }
    to->yaw = from->yaw;
    to->pitch = from->pitch;
    to->orbit_zoom = from->orbit_zoom;
    to->up_axis = from->up_axis;
    to->has_profile = from->has_profile;
    memcpy(to->profile_from, from->profile_from, sizeof to->profile_from);
    memcpy(to->profile_to, from->profile_to, sizeof to->profile_to);
}

bool ts_style_same_fields(const TsStyle *a, const TsStyle *b)
{
    TsStyle mixed = *b;

    ts_style_copy_camera(&mixed, a);
    mixed.contour_count = a->contour_count;
    mixed.arrow_spacing = a->arrow_spacing;
    mixed.arrows_everywhere = a->arrows_everywhere;
    mixed.show_outline = a->show_outline;
    mixed.show_sources = a->show_sources;
    return ts_style_equal(a, &mixed);
}
