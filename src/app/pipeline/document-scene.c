#include "app/pipeline/document-scene.h"

#include "io/speed.h"

static bool is_finished(const TsPath *path)
{
    return path->vertices->len >= (path->kind == TS_PATH_POINTS ? 1U : 2U);
}

bool ts_document_is_blank(const TsDocument *document)
{
    for (guint i = 0; i < document->paths->len; i++)
        if (is_finished(g_ptr_array_index(document->paths, i)))
            return false;
    return !document->base;
}

TsDocument *ts_document_copy_finished(const TsDocument *document)
{
    TsDocument *copy = ts_document_copy(document);

    for (guint i = copy->paths->len; i > 0; i--)
        if (!is_finished(g_ptr_array_index(copy->paths, i - 1)))
            g_ptr_array_remove_index(copy->paths, i - 1);
    return copy;
}

TsScene *ts_document_to_scene(const TsDocument *document, TsShape *shape, const char *speed,
                              TsTask *task, GError **error)
{
    g_autoptr(TsShape) own = shape ? ts_shape_ref(shape) : ts_document_to_shape(document, error);
    g_autoptr(TsScene) scene = own ? ts_scene_new(own, &document->settings, task, error) : NULL;

    return scene && (!speed || ts_speed_read(scene, speed, task, error)) ? g_steal_pointer(&scene)
                                                                         : NULL;
}
