/* Fields at a caller's points. A query remembers the locator of its last options. */
#include <pthread.h>

#include "core/api/call.h"
#include "core/query/points.h"

struct TsQuery {
    TsShape *shape;

    pthread_mutex_t lock; /* over the rest */
    TsLocator *locator;
    TsSettings settings; /* that it was made with */
    char *options;       /* the last that it served, since comparing settings takes microseconds */
    char **warnings;
};

TsQuery *ts_query_new(TsShape *shape)
{
    TsQuery *query = g_new0(TsQuery, 1);
    query->shape = ts_shape_ref(shape);
    pthread_mutex_init(&query->lock, NULL);
    return query;
}

void ts_query_free(TsQuery *query)
{
    if (!query)
        return;
    ts_locator_unref(query->locator);
    ts_shape_unref(query->shape);
    g_free(query->options);
    g_strfreev(query->warnings);
    pthread_mutex_destroy(&query->lock);
    g_free(query);
}

int ts_query_get_dim(const TsQuery *query)
{
    return query->shape->dim;
}

int ts_query_count_columns(const TsQuery *query, const char *fields)
{
    TsColumns columns;
    return ts_columns_parse(fields, query->shape->dim, &columns, NULL) ? columns.count : 0;
}

static TsLocator *locator_for(TsQuery *query, const char *options, TsCall *call, GError **error)
{
    pthread_mutex_lock(&query->lock);
    bool same_text = query->locator && g_strcmp0(options, query->options) == 0;
    bool serves =
        same_text || (query->locator && ts_options_equal(&ts_settings_table, &query->settings,
                                                         &call->settings, TS_SETTING_SCENE));
    TsLocator *locator = serves ? ts_locator_ref(query->locator) : NULL;
    pthread_mutex_unlock(&query->lock);
    if (same_text ||
        (!serves && !(locator = ts_locator_new(query->shape, &call->settings, &call->task, error))))
        return locator;

    TsScene *scene = ts_locator_scene(locator);
    char **warnings =
        serves || !scene ? NULL : ts_call_list_warnings(scene, NULL, &call->settings, &call->task);
    pthread_mutex_lock(&query->lock);
    ts_locator_unref(query->locator);
    query->locator = ts_locator_ref(locator);
    query->settings = call->settings;
    g_free(query->options);
    query->options = g_strdup(options);
    if (!serves) {
        g_strfreev(query->warnings);
        query->warnings = warnings;
    }
    pthread_mutex_unlock(&query->lock);
    return locator;
}

gboolean ts_query(TsQuery *query, const char *fields, const char *options, const double *points,
                  size_t count, double *values, TsProgress progress, void *data, GError **error)
{
    TsCall call;
    TsColumns columns;
    if (!ts_columns_parse(fields, query->shape->dim, &columns, error) ||
        !ts_call_begin(&call, options, progress, data, error))
        return FALSE;
    g_autoptr(TsLocator) locator = locator_for(query, options, &call, error);
    return locator && ts_locator_query(locator, &call.settings, &columns, points, count, values,
                                       &call.task, error);
}

char **ts_query_take_warnings(TsQuery *query)
{
    pthread_mutex_lock(&query->lock);
    char **warnings = g_steal_pointer(&query->warnings);
    pthread_mutex_unlock(&query->lock);
    return warnings ? warnings : g_new0(char *, 1);
}
