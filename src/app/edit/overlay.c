#include "app/edit/overlay.h"

#include <math.h>

#include "app/edit/tool-text.h"

/* In the picture's units. */
#define ARROW_GAP 90.0
#define ARROW_SIZE 6.0
#define HANDLE_GAP 7.0
#define SAMPLE_GAP 6.0

#define FAR 1e5

#define MOST_SAMPLES 48 /* of a segment */
#define CROWD 80        /* vertices */

typedef struct {
    cairo_t *cr;
    const TsPanel *panel;
    double ink[3], paper[3];
} Pen;

static void use_colour(const Pen *pen, const double rgb[3])
{
    cairo_set_source_rgb(pen->cr, rgb[0], rgb[1], rgb[2]);
}

static TsPoint project(const Pen *pen, double x, double y)
{
    return ts_panel_to_picture(pen->panel, (double[]){x, y, 0});
}

static bool is_visible(const Pen *pen, TsPoint at)
{
    const TsPanel *panel = pen->panel;
    return at.x >= panel->x && at.x <= panel->x + panel->width && at.y >= panel->y &&
           at.y <= panel->y + panel->height;
}

/* The path as a polyline on the screen, a closed one repeating its first point. */
static GArray *project_path(const Pen *pen, const TsPath *path)
{
    GArray *points = g_array_new(FALSE, FALSE, sizeof(TsPoint));

    for (guint i = 0; i < ts_path_segment_count(path); i++) {
        const TsVertex *a = ts_path_vertex(path, i),
                       *b = ts_path_vertex(path, (i + 1) % path->vertices->len);
        double chord = hypot(b->x - a->x, b->y - a->y) * fabs(pen->panel->scale[0]);
        int samples =
            a->smooth || b->smooth ? (int)CLAMP(ceil(chord / SAMPLE_GAP), 1, MOST_SAMPLES) : 1;
        for (int s = i > 0; s <= samples; s++) {
            TsPoint at = ts_path_evaluate(path, i, (double)s / samples);
            at = project(pen, at.x, at.y);
            g_array_append_val(points, at);
        }
    }
    return points;
}

static void draw_arrowhead(const Pen *pen, TsPoint at, double dx, double dy)
{
    cairo_t *cr = pen->cr;

    cairo_move_to(cr, at.x + ARROW_SIZE * dx, at.y + ARROW_SIZE * dy);
    for (int side = -1; side <= 1; side += 2)
        cairo_line_to(cr, at.x - ARROW_SIZE * (0.8 * dx + side * 0.7 * dy),
                      at.y - ARROW_SIZE * (0.8 * dy - side * 0.7 * dx));
    cairo_close_path(cr);
    cairo_set_line_width(cr, 1.5);
    use_colour(pen, pen->paper);
    cairo_stroke_preserve(cr);
    use_colour(pen, pen->ink);
    cairo_fill(cr);
}

static void draw_curve(const Pen *pen, const TsPath *path, bool selected, bool arrows)
{
    g_autoptr(GArray) projected = project_path(pen, path);
    const TsPoint *points = (const TsPoint *)(void *)projected->data;
    double length = 0;

    for (guint i = 0; i < projected->len; i++) {
        cairo_line_to(pen->cr, points[i].x, points[i].y);
        length += i ? hypot(points[i].x - points[i - 1].x, points[i].y - points[i - 1].y) : 0;
    }
    cairo_set_line_width(pen->cr, (selected ? 2 : 1.25) + 1.5 * path->wall);
    use_colour(pen, pen->ink);
    cairo_stroke(pen->cr);
    if (!arrows || path->wall || length < 4 * ARROW_SIZE)
        return;

    /* Off the middle of each stretch, where symmetric shapes have a vertex. */
    double gap = length / CLAMP(round(length / ARROW_GAP), 1, 2000), ahead = 0.43 * gap;
    for (guint i = 1; i < projected->len; i++) {
        double dx = points[i].x - points[i - 1].x, dy = points[i].y - points[i - 1].y;
        double step = hypot(dx, dy);
        while (ahead < step) {
            TsPoint at = {points[i - 1].x + dx * ahead / step, points[i - 1].y + dy * ahead / step};
            if (is_visible(pen, at))
                draw_arrowhead(pen, at, dx / step, dy / step);
            ahead += gap;
        }
        ahead -= step;
    }
}

/* Round for a smooth vertex and square for a corner. */
static void add_handle(cairo_t *cr, TsPoint at, bool is_round, double radius)
{
    cairo_new_sub_path(cr);
    if (is_round)
        cairo_arc(cr, at.x, at.y, radius + 0.5, 0, 2 * G_PI);
    else
        cairo_rectangle(cr, at.x - radius, at.y - radius, 2 * radius, 2 * radius);
}

/* Fills the handles of the vertices from `first` to before `end`, leaving out crowded ones. */
static void fill_handles(const Pen *pen, const TsPath *path, guint first, guint end, double radius,
                         const double rgb[3])
{
    TsPoint last = {INFINITY, INFINITY};

    for (guint i = first; i < end; i++) {
        const TsVertex *vertex = ts_path_vertex(path, i);
        TsPoint at = project(pen, vertex->x, vertex->y);
        if (!is_visible(pen, at) || hypot(at.x - last.x, at.y - last.y) < HANDLE_GAP)
            continue;
        add_handle(pen->cr, at, vertex->smooth || path->kind == TS_PATH_POINTS, radius);
        last = at;
    }
    use_colour(pen, rgb);
    cairo_fill(pen->cr);
}

/* Two fills make a ring several times faster than a stroke does. */
static void draw_handles(const Pen *pen, const TsPath *path, bool selected, int vertex)
{
    fill_handles(pen, path, 0, path->vertices->len, 2.6 + selected, pen->ink);
    fill_handles(pen, path, 0, path->vertices->len, 1.4 + selected, pen->paper);
    if (selected && vertex >= 0) {
        fill_handles(pen, path, vertex, vertex + 1, 5.5, pen->paper);
        fill_handles(pen, path, vertex, vertex + 1, 4.25, pen->ink);
    }
}

static void add_box(const Pen *pen, TsPoint corner, TsPoint opposite)
{
    TsPoint a = project(pen, corner.x, corner.y), b = project(pen, opposite.x, opposite.y);

    /* Far off the screen, cairo's coordinates overflow. */
    a = (TsPoint){floor(CLAMP(a.x, -FAR, FAR)) + 0.5, floor(CLAMP(a.y, -FAR, FAR)) + 0.5};
    b = (TsPoint){floor(CLAMP(b.x, -FAR, FAR)) + 0.5, floor(CLAMP(b.y, -FAR, FAR)) + 0.5};
    cairo_rectangle(pen->cr, a.x, a.y, b.x - a.x, b.y - a.y);
}

/* A pale edge shows the line on any colour. */
static void stroke_thinly(const Pen *pen)
{
    cairo_set_source_rgba(pen->cr, pen->paper[0], pen->paper[1], pen->paper[2], 0.6);
    cairo_set_line_width(pen->cr, 3);
    cairo_stroke_preserve(pen->cr);
    use_colour(pen, pen->ink);
    cairo_set_line_width(pen->cr, 1);
    cairo_stroke(pen->cr);
}

static void draw_frame(const Pen *pen, const TsEditor *editor)
{
    TsHandle handles[TS_MOST_HANDLES];
    TsBounds frame;
    int count = ts_selection_handles(editor, handles, &frame);

    if (count == 0)
        return;
    add_box(pen, frame.low, frame.high);
    stroke_thinly(pen);
    for (int i = 0; i < count; i++) {
        TsPoint at = project(pen, handles[i].at.x, handles[i].at.y);
        if (!is_visible(pen, at))
            continue;
        at = (TsPoint){floor(at.x) + 0.5, floor(at.y) + 0.5};
        if (handles[i].turns) {
            cairo_move_to(pen->cr, at.x, at.y);
            cairo_rel_line_to(pen->cr, 0, TS_HANDLE_STEM);
            stroke_thinly(pen);
        }
        add_handle(pen->cr, at, handles[i].turns, 5.5);
        use_colour(pen, pen->paper);
        cairo_fill(pen->cr);
        add_handle(pen->cr, at, handles[i].turns, 4.5);
        use_colour(pen, pen->ink);
        cairo_fill(pen->cr);
    }
}

static void draw_band(const Pen *pen, TsPoint from, TsPoint to)
{
    add_box(pen, from, to);
    cairo_set_source_rgba(pen->cr, pen->ink[0], pen->ink[1], pen->ink[2], 0.15);
    cairo_fill_preserve(pen->cr);
    stroke_thinly(pen);
}

/* As high as a capital. */
static void draw_caret(const Pen *pen, const TsTools *tools)
{
    TsPoint caret = ts_tools_caret(tools), at = project(pen, caret.x, caret.y);
    double height = round(0.7 * ts_tools_text_size(tools) * fabs(pen->panel->scale[1]));

    if (!is_visible(pen, at))
        return;
    cairo_move_to(pen->cr, floor(at.x) + 0.5, floor(at.y) + 0.5 - height);
    cairo_rel_line_to(pen->cr, 0, height);
    cairo_rel_line_to(pen->cr, height / 2, 0);
    stroke_thinly(pen);
}

static void draw_paths(const Pen *pen, const TsTools *tools)
{
    const TsEditor *editor = tools->editor;
    bool group = ts_editor_count_selected(editor) > 1;
    guint vertices = 0;

    for (guint i = 0; i < ts_editor_count_paths(editor); i++)
        vertices += ts_editor_path(editor, i)->vertices->len;
    /* Handles and arrows on every letter of a text would bury it. */
    bool crowded = ts_editor_count_paths(editor) > 1 && vertices > CROWD;
    for (guint i = 0; i < ts_editor_count_paths(editor); i++) {
        const TsPath *path = ts_editor_path(editor, i);
        bool selected = ts_editor_is_selected(editor, i);
        bool detailed =
            selected && !group ? tools->tool != TS_TOOL_TEXT : !crowded && !ts_tools_typing(tools);
        bool sketching = selected && tools->pressed && tools->tool == TS_TOOL_FREEHAND;
        draw_curve(pen, path, selected, detailed);
        if (path->kind == TS_PATH_POINTS || (detailed && !sketching && !(selected && group)))
            draw_handles(pen, path, selected, editor->selection.vertex);
    }
}

/* Magenta, which no map of a distance has. */
static Pen pen_for(cairo_t *cr, const TsPicture *picture, const TsPanel *panel)
{
    return picture->style.dark ? (Pen){cr, panel, {0.98, 0.55, 0.92}, {0.1, 0.1, 0.1}}
                               : (Pen){cr, panel, {0.6, 0.06, 0.58}, {1, 1, 1}};
}

cairo_surface_t *ts_overlay_paint(const TsPicture *picture, const TsPanel *panel,
                                  const TsTools *tools)
{
    cairo_surface_t *surface =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, (int)(ceil(panel->width) * picture->scale),
                                   (int)(ceil(panel->height) * picture->scale));
    cairo_t *cr = cairo_create(surface);
    const Pen pen = pen_for(cr, picture, panel);
    bool banding = tools->pressed && tools->moved && tools->grip.kind == TS_GRIP_NOTHING;

    cairo_scale(cr, picture->scale, picture->scale);
    cairo_translate(cr, -panel->x, -panel->y);
    cairo_set_line_join(cr, CAIRO_LINE_JOIN_BEVEL);
    cairo_set_antialias(cr, CAIRO_ANTIALIAS_FAST);
    cairo_set_tolerance(cr, 0.25);
    draw_paths(&pen, tools);
    if (tools->tool == TS_TOOL_SELECT && banding)
        draw_band(&pen, tools->start.at, tools->last);
    else if (tools->tool == TS_TOOL_SELECT &&
             !(tools->pressed && tools->moved && tools->grip.handle.turns))
        draw_frame(&pen, tools->editor);
    else if (tools->tool == TS_TOOL_TEXT && !ts_tools_typing(tools))
        draw_caret(&pen, tools);
    cairo_destroy(cr);
    cairo_surface_flush(surface);
    return surface;
}

void ts_overlay_draw_next_segment(cairo_t *cr, const TsPicture *picture, const TsPanel *panel,
                                  const TsTools *tools, const double position[3])
{
    const Pen pen = pen_for(cr, picture, panel);
    const TsPath *path = ts_editor_selected_path(tools->editor);
    const TsVertex *end = ts_path_vertex(path, path->vertices->len - 1);
    TsPoint from = project(&pen, end->x, end->y), to = ts_panel_to_picture(panel, position);

    cairo_set_dash(cr, (double[]){4, 3}, 2, 0);
    cairo_set_line_width(cr, 1.25);
    use_colour(&pen, pen.ink);
    cairo_move_to(cr, to.x, to.y);
    cairo_line_to(cr, from.x, from.y);
    cairo_stroke(cr);
}
