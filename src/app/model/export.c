#include "app/model/export.h"

#include "app/pipeline/document-scene.h"
#include "io/base/format.h"
#include "io/base/output.h"

struct TsExport {
    TsExportChoice choice;
    char *path;
    GStrv inputs;
    TsDocument *document;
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
    return ts_session_dim(session) == 3 ? TS_WRITE_SURFACE : TS_WRITE_LINES;
}

static char **with_usual_first(char **extensions)
{
    static const char *const usual[] = {"npy", "svg", "obj", NULL};

    for (char **extension = extensions; *extension; extension++) {
        char *found = *extension;
        if (g_strv_contains(usual, found)) {
            memmove(extensions + 1, extensions, (extension - extensions) * sizeof *extensions);
            extensions[0] = found;
        }
    }
    return extensions;
}

char **ts_export_extensions(const TsSession *session, TsExportKind kind)
{
    const TsScene *scene = ts_session_outcome(session)->scene;
    int dim = ts_session_dim(session);

    if (kind == TS_EXPORT_PICTURE)
        return g_strdupv((char **)ts_page_extensions());
    if (kind == TS_EXPORT_SWEEP)
        return g_strsplit(ts_style_follows_tau(&session->style) ? "gif png" : "", " ", -1);
    if ((kind == TS_EXPORT_MEDIAL && dim != 2) || (kind == TS_EXPORT_LEVEL_SET && dim < 2))
        return g_new0(char *, 1);
    return with_usual_first(
        ts_write_extensions(write_kind(session, kind), scene ? ts_scene_grid(scene) : NULL));
}

const char *ts_export_format_title(const char *extension)
{
    g_autofree char *name = g_strconcat("name.", extension, NULL);

    for (const TsFormat *const *format = ts_formats; *format; format++)
        if ((*format)->title &&
            ts_has_extension(name,
                             (*format)->written_as ? (*format)->written_as : (*format)->extensions))
            return _((*format)->title);
    if (g_str_equal(extension, "pdf"))
        return _("PDF document");
    return g_str_equal(extension, "gif") ? _("Looping GIF") : g_intern_string(extension);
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

    export->choice = *choice;
    export->choice.write.notices = ts_notices_new();
    export->path = g_strdup(path);
    export->inputs = g_strv_builder_end(inputs);
    export->document = ts_session_snapshot(session);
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
    g_autoptr(TsFigure) figure = ts_figure_new(export->scene, &export->document->settings,
                                               &export->style, export->figure, task, error);
    if (figure)
        ts_figure_export(figure, &export->style, export->path, export->choice.pixels, export->width,
                         export->height, task, error);
}

static void write_data(TsExport *export, TsTask *task, GError **error)
{
    const TsExportChoice *choice = &export->choice;
    TsField field = choice->kind == TS_EXPORT_MEDIAL ? TS_FIELD_MEDIAL : choice->field;
    g_autoptr(TsResult) result = ts_scene_compute(export->scene, &export->document->settings,
                                                  TS_FIELD_BIT(field), task, error);
    if (!result)
        return;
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
        export->scene = ts_document_to_scene(export->document, NULL, task, error);
    if (!export->scene)
        return;
    if (export->choice.kind == TS_EXPORT_PICTURE)
        write_picture(export, task, error);
    else if (export->choice.kind == TS_EXPORT_SWEEP)
        write_sweep(export, task, error);
    else
        write_data(export, task, error);
}

void ts_export_free(void *data)
{
    TsExport *export = data;

    g_ptr_array_unref(export->choice.write.notices);
    g_free(export->path);
    g_strfreev(export->inputs);
    ts_document_free(export->document);
    g_clear_pointer(&export->scene, ts_scene_unref);
    g_clear_pointer(&export->figure, ts_figure_unref);
    g_free(export);
}
