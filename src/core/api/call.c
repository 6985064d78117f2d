#include "core/api/call.h"

#include <string.h>

#include "core/base/notice.h"
#include "core/studies/doubts.h"

static bool parse_options(const char *options, TsSettings *settings, TsTask *task, GError **error)
{
    g_auto(GStrv) words = g_strsplit_set(options ? options : "", " \t\n", -1);
    for (char **word = words; *word; word++) {
        char *name = *word + strspn(*word, "-"), *equals = strchr(name, '=');
        if (equals)
            *equals = '\0';
        g_autofree char *value = ts_option_gather(ts_options_find(&ts_settings_table, name),
                                                  settings, equals ? equals + 1 : "true");
        if (**word && !(g_str_equal(name, "threads")
                            ? ts_task_set_threads(task, value, error)
                            : ts_options_set(&ts_settings_table, settings, name, value, error)))
            return false;
    }
    return true;
}

static bool tell_caller(double fraction, void *data)
{
    const TsCall *call = data;
    return call->progress(fraction, call->data);
}

bool ts_call_begin(TsCall *call, const char *options, TsProgress progress, void *data,
                   GError **error)
{
    *call = (TsCall){ts_settings_default(),
                     {.report = progress ? tell_caller : NULL,
                      .report_data = call,
                      .reporter = progress ? g_thread_self() : NULL},
                     progress,
                     data};
    return parse_options(options, &call->settings, &call->task, error);
}

char **ts_call_list_warnings(TsScene *scene, const TsResult *result, const TsSettings *settings,
                             TsTask *task)
{
    g_autoptr(GPtrArray) notices = ts_notices_new();
    TsFieldSet fields = 0;
    for (int field = 0; result && field < TS_N_FIELDS; field++)
        fields |= result->fields[field] ? TS_FIELD_BIT(field) : 0;
    /* Without a result it is a query, whose points do not depend on the grid's nodes. */
    if (scene && result)
        ts_scene_doubts(scene, fields, notices, task, NULL);
    else if (scene)
        ts_shape_doubts(ts_scene_shape(scene), settings, 0, notices, task, NULL);
    if (result)
        ts_result_note(result, notices);
    char **messages = g_new0(char *, notices->len + 1);
    for (guint i = 0; i < notices->len; i++)
        messages[i] = ts_notice_message(notices->pdata[i]);
    return messages;
}
