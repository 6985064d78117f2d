#include "app/widgets/canvas.h"

#include <math.h>

#include "app/edit/overlay.h"
#include "app/model/readout.h"
#include "app/widgets/texture.h"

#define SMALLEST_SIDE 240
#define CROSSHAIR_ARM 9
#define CROSSHAIR_GAP 3
#define WAY_BACK_DROP 24 /* from the middle of the map, where the picture says what is wrong */

struct _TsCanvas {
    GtkWidget parent;
    TsSession *session;
    TsNavigator navigator;
    bool by_keyboard;
    GtkWidget *menu;
    GtkWidget *way_back; /* shown while the grid is out of view */

    TsPicture *picture;
    GskRenderNode *node; /* of the picture; NULL until it is shown */
    GdkTexture *curves;  /* over each map; NULL when it must be painted again */
    guint resize_idle;
};

G_DEFINE_FINAL_TYPE(TsCanvas, ts_canvas, GTK_TYPE_WIDGET)

/* Dark arms with a light edge show on any colour. Plain rectangles need no painting. */
static void snapshot_crosshair(GtkSnapshot *snapshot, TsPoint at)
{
    static const GdkRGBA colours[] = {{0, 0, 0, 0.9F}, {1, 1, 1, 0.8F}};
    float x = floor(at.x), y = floor(at.y), arm = CROSSHAIR_ARM;

    for (int edge = 1; edge >= 0; edge--) {
        for (int side = 0; side < 2; side++) {
            float offset = side ? CROSSHAIR_GAP + 1 : -CROSSHAIR_GAP - arm;
            gtk_snapshot_append_color(
                snapshot, &colours[edge],
                &GRAPHENE_RECT_INIT(x + offset - edge, y - edge, arm + 2 * edge, 1 + 2 * edge));
            gtk_snapshot_append_color(
                snapshot, &colours[edge],
                &GRAPHENE_RECT_INIT(x - edge, y + offset - edge, 1 + 2 * edge, arm + 2 * edge));
        }
    }
}

static void snapshot_curves(TsCanvas *canvas, GtkSnapshot *snapshot, const TsPanel *panel)
{
    if (panel->width < 1 || panel->height < 1)
        return;
    if (!canvas->curves) {
        cairo_surface_t *surface =
            ts_overlay_paint(canvas->picture, panel, &canvas->session->tools);
        canvas->curves = ts_texture_for_surface(surface);
        cairo_surface_destroy(surface);
    }
    gtk_snapshot_append_texture(
        snapshot, canvas->curves,
        &GRAPHENE_RECT_INIT(panel->x, panel->y, ceil(panel->width), ceil(panel->height)));
}

/* A pair shows it at both values of τ. */
static bool probes(const TsCanvas *canvas, const TsPanel *panel)
{
    const TsSession *session = canvas->session;
    const TsPanel *pointed = ts_navigator_panel(&canvas->navigator);

    return session->hover_probe && session->tools.tool == TS_TOOL_PAN &&
           !canvas->picture->style.has_probe && !canvas->picture->blank &&
           (canvas->navigator.drag == TS_DRAG_NONE || canvas->navigator.may_click) &&
           ts_style_allows_probe(&canvas->picture->style) &&
           !gtk_widget_get_visible(canvas->way_back) &&
           (panel == pointed || panel->is_second || pointed->is_second);
}

static void snapshot_panel(TsCanvas *canvas, GtkSnapshot *snapshot, const TsPanel *panel)
{
    const TsTools *tools = &canvas->session->tools;
    graphene_rect_t bounds = GRAPHENE_RECT_INIT(panel->x, panel->y, panel->width, panel->height);
    TsPointer pointer;
    bool pointing = ts_navigator_pointer(&canvas->navigator, &pointer);
    const double *position = pointer.position;

    if (pointing && probes(canvas, panel)) {
        cairo_t *cr = gtk_snapshot_append_cairo(snapshot, &bounds);
        ts_figure_draw_probe(canvas->picture->figure, &canvas->picture->style, panel, position, cr);
        cairo_destroy(cr);
    }
    if (tools->extending && pointing) {
        cairo_t *cr = gtk_snapshot_append_cairo(snapshot, &bounds);
        cairo_rectangle(cr, panel->x, panel->y, panel->width, panel->height);
        cairo_clip(cr);
        ts_overlay_draw_next_segment(cr, canvas->picture, panel, tools, position);
        cairo_destroy(cr);
    }
    if (ts_tool_info(tools->tool)->edits &&
        (ts_editor_count_paths(tools->editor) > 0 || tools->tool == TS_TOOL_TEXT))
        snapshot_curves(canvas, snapshot, panel);
    /* The mouse has its own cursor in the panel that it is in. */
    if (pointing && (canvas->by_keyboard || panel != ts_navigator_panel(&canvas->navigator))) {
        gtk_snapshot_push_clip(snapshot, &bounds);
        snapshot_crosshair(snapshot, ts_panel_to_picture(panel, position));
        gtk_snapshot_pop(snapshot);
    }
}

static void ts_canvas_snapshot(GtkWidget *widget, GtkSnapshot *snapshot)
{
    TsCanvas *canvas = TS_CANVAS(widget);
    const TsOutcome *outcome = ts_session_outcome(canvas->session);
    /* The last document's picture stays until the new one's comes, but not if none will. */
    bool outdated = !outcome->figure && (outcome->problem || outcome->cancelled);
    const TsPicture *picture = outdated ? NULL : canvas->picture;
    int width = gtk_widget_get_width(widget), height = gtk_widget_get_height(widget);

    if (!picture || picture->width < width || picture->height < height) {
        double rgb[3];
        ts_style_background(&canvas->session->style, rgb);
        gtk_snapshot_append_color(snapshot, &(GdkRGBA){rgb[0], rgb[1], rgb[2], 1},
                                  &GRAPHENE_RECT_INIT(0, 0, width, height));
    }
    if (!picture)
        return;
    if (!canvas->node)
        canvas->node =
            ts_node_for_surface(widget, picture->surface, picture->width, picture->height);
    gtk_snapshot_append_node(snapshot, canvas->node);
    for (int i = 0; outcome->figure && i < picture->layout.count; i++)
        if (picture->layout.panels[i].kind == TS_PANEL_MAP)
            snapshot_panel(canvas, snapshot, &picture->layout.panels[i]);
    gtk_widget_snapshot_child(widget, canvas->way_back, snapshot);
}

static void update_cursor(TsCanvas *canvas)
{
    const TsPanel *panel = ts_navigator_panel(&canvas->navigator);
    GdkCursor *old = gtk_widget_get_cursor(GTK_WIDGET(canvas));
    const char *name = "default";
    TsPointer pointer;

    if (canvas->navigator.drag == TS_DRAG_CAMERA && !canvas->navigator.may_click)
        name = "grabbing";
    else if (panel && panel->kind == TS_PANEL_SOLID)
        name = "grab";
    else if (ts_navigator_pointer(&canvas->navigator, &pointer))
        name = ts_tools_cursor(&canvas->session->tools, &pointer);
    if (!old || !g_str_equal(gdk_cursor_get_name(old), name))
        gtk_widget_set_cursor_from_name(GTK_WIDGET(canvas), name);
}

void ts_canvas_pointer_moved(TsCanvas *canvas, bool by_keyboard)
{
    canvas->by_keyboard = by_keyboard;
    update_cursor(canvas);
    gtk_widget_queue_draw(GTK_WIDGET(canvas));
    g_signal_emit_by_name(canvas, "pointed");
}

static void session_changed(TsCanvas *canvas)
{
    TsPicture *picture = ts_session_outcome(canvas->session)->picture;

    if (picture && picture != canvas->picture) {
        g_clear_pointer(&canvas->picture, ts_picture_unref);
        g_clear_pointer(&canvas->node, gsk_render_node_unref);
        canvas->picture = ts_picture_ref(picture);
    }
    g_clear_object(&canvas->curves);
    ts_navigator_look(&canvas->navigator);
    bool lost = ts_navigator_lost_panel(&canvas->navigator);
    gtk_widget_set_visible(canvas->way_back, lost);
    if (lost)
        gtk_widget_queue_allocate(GTK_WIDGET(canvas));
    if (canvas->navigator.drag == TS_DRAG_TOOL && !canvas->session->tools.pressed)
        canvas->navigator.drag = TS_DRAG_NONE;
    ts_canvas_pointer_moved(canvas, canvas->by_keyboard);
}

static void report_size(void *data)
{
    TsCanvas *canvas = data;

    canvas->resize_idle = 0;
    canvas->session->width = gtk_widget_get_width(data);
    canvas->session->height = gtk_widget_get_height(data);
    canvas->session->scale = gtk_widget_get_scale_factor(data);
    ts_session_changed(canvas->session);
}

/* Other widgets answer the session's change, which they may not do in the midst of a layout. */
static void queue_report_size(TsCanvas *canvas)
{
    if (canvas->resize_idle)
        return;
    canvas->resize_idle = g_timeout_add_once(0, report_size, canvas);
}

static void allocate_way_back(TsCanvas *canvas)
{
    const TsPanel *panel = ts_navigator_lost_panel(&canvas->navigator);
    GtkRequisition size;

    if (!panel || !gtk_widget_get_visible(canvas->way_back))
        return;
    gtk_widget_get_preferred_size(canvas->way_back, NULL, &size);
    gtk_widget_size_allocate(canvas->way_back,
                             &(GtkAllocation){(int)(panel->x + (panel->width - size.width) / 2),
                                              (int)(panel->y + panel->height / 2 + WAY_BACK_DROP),
                                              size.width, size.height},
                             -1);
}

static void ts_canvas_size_allocate(GtkWidget *widget, int width, int height,
                                    int baseline G_GNUC_UNUSED)
{
    TsCanvas *canvas = TS_CANVAS(widget);

    if (width != canvas->session->width || height != canvas->session->height)
        queue_report_size(canvas);
    allocate_way_back(canvas);
    gtk_popover_present(GTK_POPOVER(canvas->menu));
}

void ts_canvas_show_menu(TsCanvas *canvas)
{
    GdkRectangle at = {(int)canvas->navigator.x, (int)canvas->navigator.y, 1, 1};

    gtk_popover_set_pointing_to(GTK_POPOVER(canvas->menu), &at);
    gtk_popover_popup(GTK_POPOVER(canvas->menu));
}

void ts_canvas_set_session(TsCanvas *canvas, TsSession *session, GMenuModel *edit_menu)
{
    canvas->session = canvas->navigator.session = g_object_ref(session);
    canvas->menu = gtk_popover_menu_new_from_model(edit_menu);
    gtk_popover_set_has_arrow(GTK_POPOVER(canvas->menu), FALSE);
    /* Beside the pointer a tall menu slides up to fit, where below it would be cut short. */
    gtk_popover_set_position(GTK_POPOVER(canvas->menu), GTK_POS_RIGHT);
    gtk_widget_set_valign(canvas->menu, GTK_ALIGN_START);
    gtk_widget_set_parent(canvas->menu, GTK_WIDGET(canvas));
    canvas->way_back =
        g_object_new(GTK_TYPE_BUTTON, "label", _("Zoom to Fit"), "name", "way-back", "action-name",
                     "win.zoom-fit", "visible", FALSE, "focus-on-click", FALSE, NULL);
    gtk_widget_add_css_class(canvas->way_back, "suggested-action");
    gtk_widget_add_css_class(canvas->way_back, "pill");
    gtk_widget_set_cursor_from_name(canvas->way_back, "default");
    gtk_widget_set_parent(canvas->way_back, GTK_WIDGET(canvas));
    g_signal_connect_swapped(session, "changed", G_CALLBACK(session_changed), canvas);
    g_signal_connect(canvas, "notify::scale-factor", G_CALLBACK(queue_report_size), NULL);
    ts_canvas_add_controllers(canvas);
}

TsNavigator *ts_canvas_navigator(TsCanvas *canvas)
{
    return &canvas->navigator;
}

char *ts_canvas_probe(TsCanvas *canvas)
{
    TsPointer pointer;

    if (!ts_navigator_pointer(&canvas->navigator, &pointer))
        return NULL;
    /* Each half of a pair has values of its own. */
    TsPicture half = *canvas->picture;
    half.figure =
        (TsFigure *)ts_figure_of_panel(half.figure, ts_navigator_panel(&canvas->navigator));
    return ts_readout_probe(&half, ts_session_dim(canvas->session), pointer.position,
                            pointer.pixel);
}

static void ts_canvas_dispose(GObject *object)
{
    TsCanvas *canvas = TS_CANVAS(object);

    if (canvas->session)
        g_signal_handlers_disconnect_by_data(canvas->session, canvas);
    g_clear_handle_id(&canvas->resize_idle, g_source_remove);
    g_clear_pointer(&canvas->menu, gtk_widget_unparent);
    g_clear_pointer(&canvas->way_back, gtk_widget_unparent);
    G_OBJECT_CLASS(ts_canvas_parent_class)->dispose(object);
}

static void ts_canvas_finalize(GObject *object)
{
    TsCanvas *canvas = TS_CANVAS(object);

    g_clear_pointer(&canvas->picture, ts_picture_unref);
    g_clear_pointer(&canvas->node, gsk_render_node_unref);
    g_clear_object(&canvas->curves);
    g_clear_object(&canvas->session);
    G_OBJECT_CLASS(ts_canvas_parent_class)->finalize(object);
}

static void ts_canvas_class_init(TsCanvasClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    G_OBJECT_CLASS(class)->dispose = ts_canvas_dispose;
    G_OBJECT_CLASS(class)->finalize = ts_canvas_finalize;
    widget_class->snapshot = ts_canvas_snapshot;
    widget_class->size_allocate = ts_canvas_size_allocate;
    gtk_widget_class_set_css_name(widget_class, "canvas");
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_IMG);
    g_signal_new("pointed", TS_TYPE_CANVAS, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void ts_canvas_init(TsCanvas *canvas)
{
    gtk_widget_set_focusable(GTK_WIDGET(canvas), TRUE);
    gtk_widget_set_overflow(GTK_WIDGET(canvas), GTK_OVERFLOW_HIDDEN);
    gtk_widget_set_size_request(GTK_WIDGET(canvas), SMALLEST_SIDE, SMALLEST_SIDE);
}
