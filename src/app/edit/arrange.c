#include "app/edit/arrange.h"

#include <math.h>

#define SEGMENT_SAMPLES 8
#define NO_BOUNDS ((TsBounds){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}})

static void include(TsBounds *bounds, TsPoint at)
{
    bounds->low = (TsPoint){MIN(bounds->low.x, at.x), MIN(bounds->low.y, at.y)};
    bounds->high = (TsPoint){MAX(bounds->high.x, at.x), MAX(bounds->high.y, at.y)};
}

static void include_path(TsBounds *bounds, const TsPath *path)
{
    for (guint i = 0; i < path->vertices->len; i++)
        include(bounds, (TsPoint){ts_path_vertex(path, i)->x, ts_path_vertex(path, i)->y});
    /* Many vertices lie close enough to bound their curve. */
    for (guint i = 0; path->vertices->len < 200 && i < ts_path_segment_count(path); i++)
        for (int sample = 1; sample < SEGMENT_SAMPLES; sample++)
            include(bounds, ts_path_evaluate(path, i, (double)sample / SEGMENT_SAMPLES));
}

bool ts_paths_bounds(const GPtrArray *paths, TsBounds *bounds)
{
    *bounds = NO_BOUNDS;
    for (guint i = 0; i < paths->len; i++)
        include_path(bounds, paths->pdata[i]);
    return bounds->low.x <= bounds->high.x;
}

bool ts_selection_bounds(const TsEditor *editor, TsBounds *bounds)
{
    *bounds = NO_BOUNDS;
    for (guint i = 0; i < ts_editor_count_paths(editor); i++)
        if (ts_editor_is_selected(editor, i))
            include_path(bounds, ts_editor_path(editor, i));
    return bounds->low.x <= bounds->high.x;
}

cairo_matrix_t ts_matrix_about(TsPoint centre, double scale_x, double scale_y, double angle)
{
    cairo_matrix_t matrix;

    cairo_matrix_init_translate(&matrix, centre.x, centre.y);
    cairo_matrix_rotate(&matrix, angle);
    cairo_matrix_scale(&matrix, scale_x, scale_y);
    cairo_matrix_translate(&matrix, -centre.x, -centre.y);
    return matrix;
}

void ts_path_reverse(TsPath *path, int first, int last)
{
    for (; first < last; first++, last--) {
        TsVertex swapped = *ts_path_vertex(path, first);
        *ts_path_vertex(path, first) = *ts_path_vertex(path, last);
        *ts_path_vertex(path, last) = swapped;
    }
}

void ts_path_transform(TsPath *path, const cairo_matrix_t *matrix)
{
    for (guint i = 0; i < path->vertices->len; i++)
        cairo_matrix_transform_point(matrix, &ts_path_vertex(path, i)->x,
                                     &ts_path_vertex(path, i)->y);
    if (matrix->xx * matrix->yy < matrix->xy * matrix->yx)
        ts_path_reverse(path, 0, (int)path->vertices->len - 1);
}

void ts_selection_transform(TsEditor *editor, const cairo_matrix_t *matrix)
{
    ts_editor_touch(editor);
    for (guint i = 0; i < ts_editor_count_paths(editor); i++) {
        if (!ts_editor_is_selected(editor, i))
            continue;
        TsPath *path = ts_editor_path(editor, i);
        const GArray *original = ts_editor_committed_path(editor, i)->vertices;
        g_array_set_size(path->vertices, 0);
        g_array_append_vals(path->vertices, original->data, original->len);

        TsVertex *only = ts_editor_selected_vertex(editor);
        if (only)
            cairo_matrix_transform_point(matrix, &only->x, &only->y);
        else
            ts_path_transform(path, matrix);
    }
}

GPtrArray *ts_selection_copy(const TsEditor *editor)
{
    GPtrArray *copies = ts_paths_new();

    for (guint i = 0; i < ts_editor_count_paths(editor); i++)
        if (ts_editor_is_selected(editor, i))
            g_ptr_array_add(copies, ts_path_copy(ts_editor_path(editor, i)));
    return copies;
}

int ts_selection_handles(const TsEditor *editor, TsHandle handles[TS_MOST_HANDLES], TsBounds *frame)
{
    TsPoint step = editor->sight.step,
            margin = {TS_HANDLE_MARGIN * fabs(step.x), TS_HANDLE_MARGIN * fabs(step.y)};
    TsBounds bounds;
    int count = 0;

    if (editor->selection.vertex >= 0 || !ts_selection_bounds(editor, &bounds))
        return 0;
    *frame = (TsBounds){{bounds.low.x - margin.x, bounds.low.y - margin.y},
                        {bounds.high.x + margin.x, bounds.high.y + margin.y}};
    /* What has no width cannot be widened. */
    int across = bounds.high.x - bounds.low.x > fabs(step.x) / 2;
    int along = bounds.high.y - bounds.low.y > fabs(step.y) / 2;
    double xs[] = {frame->low.x, ts_bounds_middle(bounds).x, frame->high.x};
    double ys[] = {frame->low.y, ts_bounds_middle(bounds).y, frame->high.y};
    for (int y = -along; y <= along; y++)
        for (int x = -across; x <= across; x++)
            if (x || y)
                handles[count++] = (TsHandle){{xs[x + 1], ys[y + 1]}, {x, y}, false};
    if (count > 0)
        handles[count++] =
            (TsHandle){{xs[1], ys[step.y > 0 ? 0 : 2] - TS_HANDLE_STEM * step.y}, .turns = true};
    return count;
}
