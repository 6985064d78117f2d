#include "app/edit/clip.h"

#include "app/edit/hit.h"
#include "io/svg/svg-write.h"

/* The step of a pixel, and each path's kind, whether it is a wall, and its vertices. */
#define CLIP_FORMAT "((dd)a(yba(ddb)))"

#define LARGEST_COORDINATE 1e100
#define FEWEST_PIXELS 4
#define MOST_SCREENS 3
#define SVG_NODES 1000

GBytes *ts_clip_copy(const TsEditor *editor)
{
    g_autoptr(GPtrArray) paths = ts_selection_copy(editor);
    GVariantBuilder builder;

    g_variant_builder_init(&builder, G_VARIANT_TYPE("a(yba(ddb))"));
    for (guint p = 0; p < paths->len; p++) {
        const TsPath *path = paths->pdata[p];
        GVariantBuilder vertices;
        g_variant_builder_init(&vertices, G_VARIANT_TYPE("a(ddb)"));
        for (guint i = 0; i < path->vertices->len; i++) {
            const TsVertex *vertex = ts_path_vertex(path, i);
            g_variant_builder_add(&vertices, "(ddb)", vertex->x, vertex->y, vertex->smooth);
        }
        g_variant_builder_add(&builder, "(yba(ddb))", path->kind, path->wall, &vertices);
    }
    g_autoptr(GVariant) clip = g_variant_ref_sink(
        g_variant_new(CLIP_FORMAT, editor->sight.step.x, editor->sight.step.y, &builder));
    return g_variant_get_data_as_bytes(clip);
}

GBytes *ts_clip_copy_svg(const TsEditor *editor)
{
    g_autoptr(GPtrArray) paths = ts_selection_copy(editor);
    g_autoptr(TsLines) lines = ts_lines_new();
    const TsDocument *document = editor->document;
    TsBounds bounds = {0};

    ts_paths_bounds(paths, &bounds);
    for (guint p = 0; p < paths->len; p++) {
        const TsPath *path = paths->pdata[p];
        ts_path_flatten(path, lines);
        for (guint i = 0; path->kind == TS_PATH_POINTS && i < path->vertices->len; i++) {
            ts_lines_add(lines, ts_path_vertex(path, i)->x, ts_path_vertex(path, i)->y);
            ts_lines_end(lines, false);
        }
    }

    /* The writer takes its page from a grid. */
    TsPoint size = {bounds.high.x - bounds.low.x, bounds.high.y - bounds.low.y};
    double cell = MAX(MAX(size.x, size.y), fabs(editor->sight.step.x)) / SVG_NODES;
    TsGrid page = ts_grid_unit(2, (int)(size.x / cell) + 5, (int)(size.y / cell) + 5, 1);
    page.origin[0] = bounds.low.x - 2 * cell;
    page.origin[1] = bounds.low.y - 2 * cell;
    page.spacing[0] = page.spacing[1] = cell;

    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    if (stream) {
        ts_write_lines_svg(&(TsLineData){&page,
                                         document->base ? &document->base->frame : &document->frame,
                                         lines, .title = _("Curves")},
                           stream);
        fclose(stream);
    }
    return g_bytes_new_with_free_func(text, length, free, text);
}

static bool is_sound(const TsPath *path)
{
    guint fewest = path->kind == TS_PATH_POINTS ? 1 : 2;

    for (guint i = 0; i < path->vertices->len; i++)
        if (!(fabs(ts_path_vertex(path, i)->x) + fabs(ts_path_vertex(path, i)->y) <
              LARGEST_COORDINATE))
            return false;
    return path->kind <= TS_PATH_POINTS && path->vertices->len >= fewest;
}

static bool unpack(GBytes *bytes, TsPoint *step, GPtrArray *paths)
{
    g_autoptr(GVariant) clip =
        g_variant_ref_sink(g_variant_new_from_bytes(G_VARIANT_TYPE(CLIP_FORMAT), bytes, FALSE));
    g_autoptr(GVariantIter) all = NULL;
    GVariantIter *vertices;
    guint8 kind;
    gboolean wall;

    if (!g_variant_is_normal_form(clip))
        return false;
    g_variant_get(clip, CLIP_FORMAT, &step->x, &step->y, &all);
    while (g_variant_iter_next(all, "(yba(ddb))", &kind, &wall, &vertices)) {
        TsPath *path = ts_path_new(kind);
        TsVertex vertex;
        path->wall = wall;
        g_ptr_array_add(paths, path);
        for (gboolean smooth;
             g_variant_iter_next(vertices, "(ddb)", &vertex.x, &vertex.y, &smooth);) {
            vertex.smooth = smooth;
            g_array_append_val(path->vertices, vertex);
        }
        g_variant_iter_free(vertices);
        if (!is_sound(path))
            return false;
    }
    return fabs(step->x) > 1 / LARGEST_COORDINATE && fabs(step->x) < LARGEST_COORDINATE;
}

bool ts_clip_paste(TsEditor *editor, GBytes *clip, const TsPoint *at, GError **error)
{
    const TsSight *sight = &editor->sight;
    g_autoptr(GPtrArray) paths = ts_paths_new();
    TsBounds bounds, shown = {sight->low, sight->high};
    TsPoint step;

    if (!unpack(clip, &step, paths) || !ts_paths_bounds(paths, &bounds))
        return ts_fail(error, TS_ERROR_INVALID, _("The curves on the clipboard are damaged."));
    /* From a drawing in other units, they come as large on screen as they were. */
    double size = ts_point_distance(bounds.low, bounds.high);
    bool fits = size >= FEWEST_PIXELS * fabs(sight->step.x) &&
                size <= MOST_SCREENS * ts_point_distance(shown.low, shown.high);
    double scale = fits ? 1 : fabs(sight->step.x / step.x);
    TsPoint from = ts_bounds_middle(bounds), to = at ? *at
                                                  : ts_bounds_hold(shown, from)
                                                      ? from
                                                      : ts_bounds_middle(shown);
    cairo_matrix_t matrix =
        ts_matrix_about(from, scale, copysign(scale, step.y * sight->step.y), 0);

    matrix.x0 += to.x - from.x;
    matrix.y0 += to.y - from.y;
    for (guint i = 0; i < paths->len; i++)
        ts_path_transform(paths->pdata[i], &matrix);
    ts_editor_add_paths(editor, paths);
    ts_editor_commit(editor);
    return true;
}
