/* Hit-testing, and the moves of the camera. */
#include "render/render.h"

#include <math.h>
#include <string.h>

#define DEGREES_PER_UNIT 0.4

const TsPanel *ts_layout_find(const TsLayout *layout, double x, double y)
{
    for (int i = 0; i < layout->count; i++) {
        const TsPanel *panel = &layout->panels[i];
        if (x >= panel->x && x < panel->x + panel->width && y >= panel->y &&
            y < panel->y + panel->height)
            return panel;
    }
    return NULL;
}

void ts_panel_to_input(const TsPanel *panel, double x, double y, double position[3])
{
    memcpy(position, panel->centre, sizeof panel->centre);
    if (panel->kind != TS_PANEL_MAP)
        return;
    position[panel->axes[0]] += (x - panel->x - panel->width / 2) / panel->scale[0];
    position[panel->axes[1]] += (y - panel->y - panel->height / 2) / panel->scale[1];
}

TsPoint ts_panel_to_picture(const TsPanel *panel, const double position[3])
{
    int across = panel->axes[0], down = panel->axes[1];
    return (TsPoint){
        panel->x + panel->width / 2 + (position[across] - panel->centre[across]) * panel->scale[0],
        panel->y + panel->height / 2 + (position[down] - panel->centre[down]) * panel->scale[1]};
}

void ts_style_zoom_about(TsStyle *style, const TsPanel *panel, double x, double y, double factor)
{
    if (panel->kind == TS_PANEL_SOLID)
        style->orbit_zoom = CLAMP(style->orbit_zoom * factor, TS_MIN_ZOOM, TS_MAX_ORBIT_ZOOM);
    if (panel->kind != TS_PANEL_MAP)
        return;
    double zoom = CLAMP(style->zoom * factor, TS_MIN_ZOOM, TS_MAX_ZOOM);
    double pull = 1 - style->zoom / zoom;
    style->pan[0] += pull * (x - panel->x - panel->width / 2) / panel->scale[0];
    style->pan[1] += pull * (y - panel->y - panel->height / 2) / panel->scale[1];
    style->zoom = zoom;
}

void ts_style_drag(TsStyle *style, const TsPanel *panel, double dx, double dy)
{
    if (panel->kind == TS_PANEL_MAP) {
        style->pan[0] -= dx / panel->scale[0];
        style->pan[1] -= dy / panel->scale[1];
    } else if (panel->kind == TS_PANEL_SOLID) {
        style->yaw = remainder(style->yaw - dx * DEGREES_PER_UNIT, 360);
        style->pitch = CLAMP(style->pitch + dy * DEGREES_PER_UNIT, -90, 90);
    }
}

void ts_style_reset_camera(TsStyle *style)
{
    TsStyle usual = ts_style_default();
    style->has_frame = false;
    style->zoom = usual.zoom;
    style->pan[0] = style->pan[1] = 0;
    style->yaw = usual.yaw;
    style->pitch = usual.pitch;
    style->orbit_zoom = usual.orbit_zoom;
}
