#include "app/model/export.h"

#include "app/pipeline/document-scene.h"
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

const char *const *ts_export_extensions(TsExportKind kind, int dim)
{
    static const char *const pictures[] = {"png", "svg", "pdf", NULL};
    static const char *const flat_fields[] = {"npy", "tif", "csv", "vti", "png", NULL};
    static const char *const volumes[] = {"npy", "tif", "csv", "vti", NULL};
    static const char *const lines[] = {"svg", "csv", NULL};
    static const char *const surfaces[] = {"obj", "stl", "ply", NULL};

    if (kind == TS_EXPORT_PICTURE)
        return pictures;
    if (kind == TS_EXPORT_FIELD)
        return dim == 3 ? volumes : flat_fields;
    return dim == 3 ? surfaces : lines;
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
    else
        write_data(export, task, error);
}

void ts_export_free(void *data)
{
    TsExport *export = data;

    g_free(export->path);
    g_strfreev(export->inputs);
    ts_document_free(export->document);
    g_clear_pointer(&export->scene, ts_scene_unref);
    g_clear_pointer(&export->figure, ts_figure_unref);
    g_free(export);
}
