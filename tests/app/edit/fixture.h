/* An editor and its tools with no window, on a sheet with y up. */
#pragma once

#include "app/edit/tools.h"

#define PIXEL 0.1

typedef struct {
    TsEditor *editor;
    TsTools tools;
    TsStyle style;
    TsSettings settings;
    bool shift;
} Fixture;

static inline void set_up(Fixture *f, const void *unused G_GNUC_UNUSED)
{
    f->editor = ts_editor_new();
    f->editor->sight = (TsSight){{PIXEL, -PIXEL}, {-10, -10}, {60, 50}};
    f->tools = (TsTools){.editor = f->editor, .style = &f->style, .settings = &f->settings};
}

static inline void tear_down(Fixture *f, const void *unused G_GNUC_UNUSED)
{
    ts_editor_free(f->editor);
}

static inline void use(Fixture *f, TsTool tool)
{
    ts_tools_finish(&f->tools);
    f->tools.tool = tool;
}

static inline void drag(Fixture *f, double x0, double y0, double x1, double y1, int clicks)
{
    ts_tools_press(&f->tools, &(TsPointer){{x0, y0}, PIXEL, clicks, .shift = f->shift});
    ts_tools_move(&f->tools,
                  &(TsPointer){{(x0 + x1) / 2, (y0 + y1) / 2}, PIXEL, 0, .shift = f->shift});
    ts_tools_release(&f->tools, &(TsPointer){{x1, y1}, PIXEL, 0, .shift = f->shift});
}

static inline void click(Fixture *f, double x, double y)
{
    drag(f, x, y, x, y, 1);
}

static inline TsPath *path_at(const Fixture *f, guint index)
{
    g_assert_cmpuint(index, <, f->editor->document->paths->len);
    return g_ptr_array_index(f->editor->document->paths, index);
}

/* By the shoelace formula: positive when the path winds +1. */
static inline double area(const TsPath *path)
{
    g_autoptr(TsLines) lines = ts_lines_new();
    double sum = 0;

    ts_path_flatten(path, lines);
    const TsLine *line = ts_lines_get(lines, 0);
    const TsPoint *p = ts_lines_points(lines, line);
    for (guint i = 0, j = line->count - 1; i < line->count; j = i++)
        sum += p[j].x * p[i].y - p[i].x * p[j].y;
    return sum / 2;
}

static inline char *describe(const TsEditor *editor)
{
    GString *text = g_string_new(NULL);

    for (guint p = 0; p < editor->document->paths->len; p++) {
        const TsPath *path = g_ptr_array_index(editor->document->paths, p);
        g_string_append_printf(text, "[%c", "ocp"[path->kind]);
        for (guint i = 0; i < path->vertices->len; i++) {
            const TsVertex *vertex = ts_path_vertex(path, i);
            g_string_append_printf(text, " %g,%g%s", vertex->x, vertex->y,
                                   vertex->smooth ? "~" : "");
        }
        g_string_append_c(text, ']');
    }
    return g_string_free(text, FALSE);
}

static inline void assert_drawing(const Fixture *f, const char *expected)
{
    g_autofree char *actual = describe(f->editor);
    g_assert_cmpstr(actual, ==, expected);
}
