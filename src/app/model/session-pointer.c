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

void ts_session_click(TsSession *session, const TsPanel *panel, double x, double y)
{
    const TsPicture *picture = ts_session_outcome(session)->picture;

    if (!picture || picture->blank || panel->kind != TS_PANEL_MAP)
        return;
    if (ts_style_allows_probe(&session->style))
        pin_probe(&session->style, panel, x, y);
    ts_session_changed(session);
}

void ts_session_let_go(TsSession *session)
{
    session->style.has_probe = false;
    ts_session_changed(session);
}
