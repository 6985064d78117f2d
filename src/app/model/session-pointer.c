/* What a click on the picture pins or chooses. */
#include <math.h>

#include "app/model/session.h"

#define PIN_RADIUS 8 /* in the picture's units */

static void pin_probe(TsStyle *style, const TsPanel *panel, double x, double y)
{
    TsPoint pin = ts_panel_to_picture(panel, style->probe);

    style->has_probe = !style->has_probe || hypot(pin.x - x, pin.y - y) > PIN_RADIUS;
    if (style->has_probe)
        ts_panel_to_input(panel, x, y, style->probe);
}

static void choose_object(TsStyle *style, const TsFigure *figure, const TsPanel *panel, double x,
                          double y)
{
    double position[3];

    ts_panel_to_input(panel, x, y, position);
    double label = ts_figure_sample(figure, TS_FIELD_LABEL, position);
    /* While one is alone, the others cannot be seen to be clicked. */
    bool is_other = label > 0 && label != style->object && !(style->alone && style->object);
    style->object = is_other ? (uint32_t)label : 0;
}

void ts_session_click(TsSession *session, const TsPanel *panel, double x, double y)
{
    const TsPicture *picture = ts_session_outcome(session)->picture;

    if (!picture || picture->blank || panel->kind != TS_PANEL_MAP)
        return;
    if (ts_session_shows_objects(session))
        choose_object(&session->style, picture->figure, panel, x, y);
    else if (ts_style_allows_probe(&session->style))
        pin_probe(&session->style, panel, x, y);
    ts_session_changed(session);
}

void ts_session_let_go(TsSession *session)
{
    if (ts_session_shows_objects(session))
        session->style.object = 0;
    else
        session->style.has_probe = false;
    ts_session_changed(session);
}

static void bring_into_sight(TsSession *session, const double position[3])
{
    const TsGrid *grid = ts_scene_grid(ts_session_outcome(session)->scene);
    TsLayout layout = ts_pipeline_layout(session->pipeline);
    TsStyle *style = &session->style;
    int axis = style->slice_axis;

    if (grid->dim == 3 && grid->n[axis] > 1) {
        double index = round((position[axis] - grid->origin[axis]) / grid->spacing[axis]);
        style->slice_position = CLAMP(index / (grid->n[axis] - 1), 0, 1);
    }
    if (layout.count == 0 || layout.panels[0].kind != TS_PANEL_MAP)
        return;
    const TsPanel *panel = &layout.panels[0];
    TsPoint at = ts_panel_to_picture(panel, position);
    if (ts_layout_find(&layout, at.x, at.y) != panel)
        ts_style_drag(style, panel, panel->x + panel->width / 2 - at.x,
                      panel->y + panel->height / 2 - at.y);
}

/* By its pole, since the centroid of a ring lies outside it. */
void ts_session_show_object(TsSession *session, uint32_t label)
{
    const TsMeasures *measures = ts_measurer_table(session->measurer);
    const TsMeasure *row = measures ? ts_measures_find(measures, label) : NULL;

    session->style.object = row ? label : 0;
    if (row && ts_session_outcome(session)->scene)
        bring_into_sight(session, row->pole);
    ts_session_changed(session);
}

bool ts_session_adopt_ends(TsSession *session)
{
    const TsOutcome *outcome = ts_session_outcome(session);
    bool settled = ts_pipeline_finished(session->pipeline) && !outcome->blank &&
                   !ts_tool_info(session->tools.tool)->edits;
    const TsJourney *journey = settled ? ts_figure_journey(outcome->figure) : NULL;
    TsSettings *settings = &session->settings, *saved = &session->saved_settings;

    if (!journey || settings->from.count > 0 || journey->from.count == 0)
        return false;
    /* Looking at a document does not change it. */
    if (saved->from.count == 0 && saved->to.dim == 0 && settings->to.dim == 0) {
        saved->from = journey->from;
        saved->to = journey->to;
    }
    settings->from = journey->from;
    settings->to = journey->to;
    bring_into_sight(session, settings->from.at[0]);
    return true;
}
