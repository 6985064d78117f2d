#include "io/base/document.h"

/* json-glib's reference counts are not atomic, and copies are freed on any thread. */
G_LOCK_DEFINE_STATIC(view_references);

TsDocument *ts_document_new(void)
{
    TsDocument *document = g_new0(TsDocument, 1);
    document->paths = g_ptr_array_new_with_free_func((GDestroyNotify)ts_path_free);
    document->settings = ts_settings_default();
    return document;
}

TsDocument *ts_document_copy(const TsDocument *document)
{
    TsDocument *copy = ts_document_new();
    copy->base = document->base ? ts_shape_ref(document->base) : NULL;
    g_set_object(&copy->image, document->image);
    for (guint i = 0; i < document->paths->len; i++)
        g_ptr_array_add(copy->paths, ts_path_copy(document->paths->pdata[i]));
    copy->frame = document->frame;
    copy->settings = document->settings;
    G_LOCK(view_references);
    copy->view = document->view ? json_object_ref(document->view) : NULL;
    G_UNLOCK(view_references);
    return copy;
}

void ts_document_free(TsDocument *document)
{
    if (!document)
        return;
    ts_shape_unref(document->base);
    g_clear_object(&document->image);
    g_ptr_array_unref(document->paths);
    G_LOCK(view_references);
    g_clear_pointer(&document->view, json_object_unref);
    G_UNLOCK(view_references);
    g_free(document);
}

bool ts_document_is_empty(const TsDocument *document)
{
    for (guint i = 0; i < document->paths->len; i++) {
        const TsPath *path = document->paths->pdata[i];
        if (path->vertices->len > 0)
            return false;
    }
    return !document->base;
}

TsShape *ts_document_to_shape(const TsDocument *document, GError **error)
{
    if (ts_document_is_empty(document)) {
        ts_fail(error, TS_ERROR_INVALID, _("The document is empty, so it has no shape."));
        return NULL;
    }
    g_autoptr(TsLines) lines = ts_lines_new();
    g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(TsPoint));
    for (guint i = 0; i < document->paths->len; i++) {
        const TsPath *path = document->paths->pdata[i];
        if (path->kind != TS_PATH_POINTS && path->vertices->len > 1) {
            ts_path_flatten(path, lines);
            if (path->wall)
                ts_lines_make_last_slit(lines);
            continue;
        }
        for (guint j = 0; j < path->vertices->len; j++) {
            const TsVertex *vertex = &g_array_index(path->vertices, TsVertex, j);
            TsPoint point = {vertex->x, vertex->y};
            g_array_append_val(points, point);
        }
    }
    if (lines->lines->len == 0 && points->len == 0)
        return ts_shape_ref(document->base);
    if (document->base && document->base->dim != 2) {
        ts_fail(error, TS_ERROR_INVALID, _("Paths can be drawn only on a 2D shape."));
        return NULL;
    }
    return ts_shape_from_lines(document->base, lines, (const TsPoint *)points->data, points->len,
                               document->base ? NULL : &document->frame, error);
}
