#include "app/model/export.h"

#include "app/pipeline/document-scene.h"
#include "io/base/format.h"
#include "io/base/output.h"

struct TsExport {
    TsExportChoice choice;
    char *path;
    char *input; /* as the table of measures names it */
    GStrv inputs;
    TsDocument *document;
    const char *speed; /* interned */
    TsStyle style;
    double width, height;
    bool is_cut;

    /* Work that the window has done already; either may be NULL. */
    TsScene *scene;
    TsFigure *figure;
};

static TsWriteKind write_kind(const TsSession *session, TsExportKind kind)
{
    if (kind == TS_EXPORT_FIELD)
        return TS_WRITE_FIELD;
    if (kind == TS_EXPORT_CENTRELINES)
        return TS_WRITE_CENTRELINES;
    if (kind == TS_EXPORT_MEASURES)
        return TS_WRITE_MEASURES;
    if (kind == TS_EXPORT_ROUTE)
        return TS_WRITE_ROUTE;
    return ts_session_dim(session) == 3 ? TS_WRITE_SURFACE : TS_WRITE_LINES;
}

static const char *usual_extension(TsWriteKind kind, int dim)
{
    if (kind == TS_WRITE_FIELD)
        return "npy";
    if (kind == TS_WRITE_MEASURES || kind == TS_WRITE_ROUTE)
        return "csv";
    return dim == 3 ? "obj" : "svg";
}

static bool has_contents(const TsSession *session, TsExportKind kind)
{
    switch (kind) {
    case TS_EXPORT_SWEEP:
        return ts_style_follows_tau(&session->style);
    case TS_EXPORT_LEVEL_SET:
        return ts_session_dim(session) >= 2;
    case TS_EXPORT_MEDIAL:
        return ts_session_dim(session) == 2;
    case TS_EXPORT_CENTRELINES:
    case TS_EXPORT_MEASURES:
        return ts_view_applies(TS_VIEW_OBJECTS, ts_session_shape(session));
    case TS_EXPORT_ROUTE:
        return session->settings.from.count && session->settings.to.dim;
    default:
        return true;
    }
}

char **ts_export_extensions(const TsSession *session, TsExportKind kind)
{
    const TsScene *scene = ts_session_outcome(session)->scene;

    if (!has_contents(session, kind))
        return g_new0(char *, 1);
    if (kind == TS_EXPORT_PICTURE)
        return g_strdupv((char **)ts_page_extensions());
    if (kind == TS_EXPORT_SWEEP)
        return g_strsplit("gif png", " ", -1);

    TsWriteKind written = write_kind(session, kind);
    char **extensions = ts_write_extensions(written, scene ? ts_scene_grid(scene) : NULL);
    for (char **extension = extensions; *extension; extension++) {
        char *found = *extension;
        if (g_str_equal(found, usual_extension(written, ts_session_dim(session)))) {
            memmove(extensions + 1, extensions, (extension - extensions) * sizeof *extensions);
            extensions[0] = found;
        }
    }
    return extensions;
}

const char *ts_export_format_title(const TsSession *session, TsExportKind kind,
                                   const char *extension)
{
    if (kind == TS_EXPORT_SWEEP)
        return g_str_equal(extension, "gif") ? _("Looping GIF") : _("Numbered PNG frames");
    if (kind == TS_EXPORT_PICTURE && g_str_equal(extension, "pdf"))
        return _("PDF document");
    if (kind == TS_EXPORT_PICTURE)
        return g_str_equal(extension, "png") ? _("PNG image") : _("SVG drawing");
    const char *title = ts_write_title(write_kind(session, kind), extension);
    return title ? _(title) : g_intern_string(extension);
}

bool ts_export_takes_name(const TsSession *session, TsExportKind kind, const char *path)
{
    if (kind == TS_EXPORT_SWEEP && ts_has_extension(path, "gif"))
        return true;
    if (kind == TS_EXPORT_PICTURE || kind == TS_EXPORT_SWEEP)
        return ts_page_check_path(path, NULL);
    return ts_write_check_path(write_kind(session, kind), path, NULL);
}

TsExport *ts_export_new(const TsSession *session, const TsExportChoice *choice, const char *path)
{
    TsExport *export = g_new0(TsExport, 1);
    TsScene *scene = ts_pipeline_current_scene(session->pipeline);
    TsFigure *figure = ts_session_outcome(session)->figure;
    g_autoptr(GStrvBuilder) inputs = g_strv_builder_new();

    if (session->origin->kind == TS_ORIGIN_FILE)
        g_strv_builder_add(inputs, session->origin->location);
    if (session->input && session->input->paths)
        g_strv_builder_addv(inputs, (const char **)session->input->paths);
    if (session->speed)
        g_strv_builder_add(inputs, session->speed);

    export->choice = *choice;
    export->choice.write.notices = ts_notices_new();
    export->path = g_strdup(path);
    export->input = g_strdup(session->origin->kind == TS_ORIGIN_FILE ? session->origin->location
                                                                     : session->origin->title);
    export->inputs = g_strv_builder_end(inputs);
    export->document = ts_session_snapshot(session);
    export->speed = session->speed;
    export->style = session->style;
    export->style.dark = session->style.dark && !choice->light;
    export->width = session->width;
    export->height = session->height;
    export->scene = scene ? ts_scene_ref(scene) : NULL;
    export->figure = scene && figure ? ts_figure_ref(figure) : NULL;
    return export;
}

const char *ts_export_path(const TsExport *export)
{
    return export->path;
}

bool ts_export_is_cut(const TsExport *export)
{
    return export->is_cut;
}

const TsExportChoice *ts_export_choice(const TsExport *export)
{
    return &export->choice;
}

GPtrArray *ts_export_notices(const TsExport *export)
{
    return export->choice.write.notices;
}

static void write_sweep(const TsExport *export, TsTask *task, GError **error)
{
    const TsAnimation *animation = &export->choice.animation;
    g_auto(GStrv) paths = ts_animation_paths(animation, export->path);

    for (char **path = paths; *path; path++)
        if (!ts_output_check_not_input(*path, (const char *const *)export->inputs, error))
            return;
    ts_animation_export(
        animation, export->scene, &export->document->settings, &export->style, export->path,
        &(TsPageSize){export->choice.pixels, export->width, export->height}, NULL, task, error);
}

static void write_picture(const TsExport *export, TsTask *task, GError **error)
{
    /* Afresh it is the command line's picture to the bit. What is dear is borrowed all the same. */
    bool is_dear = export->document->settings.precision || ts_scene_grid(export->scene)->dim == 3;
    TsPageSize size = {export->choice.pixels, export->width, export->height};
    g_autoptr(TsFigure) bare =
        ts_figure_new_for_page(export->scene, &export->document->settings, &export->style, &size,
                               is_dear ? export->figure : NULL, task, error);

    if (!bare)
        return;
    g_autoptr(TsFigure) figure = ts_figure_with_image(bare, export->document->image);
    ts_figure_export(figure, &export->style, export->path, export->choice.pixels, export->width,
                     export->height, task, error);
}

static void write_measures(const TsExport *export, TsTask *task, GError **error)
{
    g_autoptr(TsMeasures) measures =
        ts_scene_measure(export->scene, &export->document->settings, task, error);

    if (measures)
        ts_write_measures(&(TsMeasured){export->input, measures, -1}, 1, export->path, error);
}

static void write_route(const TsExport *export, TsTask *task, GError **error)
{
    g_autoptr(TsRoute) route = ts_scene_route(export->scene, &export->document->settings,
                                              export->style.geodesic_field, task, error);

    if (route)
        ts_write_route(export->scene, route, export->path, error);
}

static void write_data(TsExport *export, TsTask *task, GError **error)
{
    const TsExportChoice *choice = &export->choice;
    TsField field = choice->kind == TS_EXPORT_MEDIAL ? TS_FIELD_MEDIAL : choice->field;
    g_autoptr(TsResult) result = ts_scene_compute(export->scene, &export->document->settings,
                                                  TS_FIELD_BIT(field), task, error);
    if (!result)
        return;
    ts_result_note(result, choice->write.notices);
    export->is_cut =
        choice->kind != TS_EXPORT_FIELD && ts_level_set_is_cut(result, field, choice->level);
    if (choice->kind == TS_EXPORT_FIELD)
        ts_write_field(result, field, export->path, &choice->write, task, error);
    else
        ts_write_level_set(result, field, choice->level, export->path, task, error);
}

void ts_export_run(void *data, TsTask *task, GError **error)
{
    TsExport *export = data;

    if (!ts_output_check_not_input(export->path, (const char *const *)export->inputs, error))
        return;
    if (!export->scene)
        export->scene = ts_document_to_scene(export->document, NULL, export->speed, task, error);
    if (!export->scene)
        return;
    if (export->choice.kind == TS_EXPORT_PICTURE)
        write_picture(export, task, error);
    else if (export->choice.kind == TS_EXPORT_SWEEP)
        write_sweep(export, task, error);
    else if (export->choice.kind == TS_EXPORT_MEASURES)
        write_measures(export, task, error);
    else if (export->choice.kind == TS_EXPORT_ROUTE)
        write_route(export, task, error);
    else if (export->choice.kind == TS_EXPORT_CENTRELINES)
        ts_write_centrelines(export->scene, &export->document->settings, export->path,
                             export->choice.write.notices, task, error);
    else
        write_data(export, task, error);
}

void ts_export_free(void *data)
{
    TsExport *export = data;

    g_ptr_array_unref(export->choice.write.notices);
    g_free(export->path);
    g_free(export->input);
    g_strfreev(export->inputs);
    ts_document_free(export->document);
    g_clear_pointer(&export->scene, ts_scene_unref);
    g_clear_pointer(&export->figure, ts_figure_unref);
    g_free(export);
}
