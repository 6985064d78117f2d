#include "cli/request.h"

#include <string.h>

void request_clear(Request *request)
{
    g_strfreev(request->inputs);
    g_free(request->output);
    g_free(request->at);
    g_free(request->speed);
    for (guint i = 1; i < request->given->len; i += 2)
        g_free(request->given->pdata[i]);
    g_ptr_array_unref(request->given);
}

bool request_has_option(const Request *request, const char *name)
{
    for (guint i = 0; i < request->given->len; i += 2)
        if (g_str_equal(((const TsOption *)request->given->pdata[i])->name, name))
            return true;
    return false;
}

static void override(const Request *request, const TsOptionTable *table, void *values)
{
    for (guint i = 0; i < request->given->len; i += 2) {
        const TsOption *option = request->given->pdata[i];
        if (ts_options_find(table, option->name) == option)
            ts_option_set(option, values, request->given->pdata[i + 1], NULL);
    }
}

TsSettings request_settings(const Request *request, const TsDocument *document)
{
    TsSettings settings = request->fresh ? ts_settings_default() : document->settings;
    if (!settings.labels.given)
        settings.labels.mode = request->settings.labels.mode;
    override(request, &ts_settings_table, &settings);
    return settings;
}

TsStyle request_style(const Request *request, const TsDocument *document)
{
    TsStyle style = ts_style_from_json(request->fresh ? NULL : document->view);
    override(request, &ts_style_table, &style);
    return style;
}

bool request_check_batch(const Request *request, GError **error)
{
    return !request->inputs[1] || strstr(request->output, "{name}") ||
           ts_fail(error, TS_ERROR_USAGE,
                   _("With several inputs, the output needs {name}, as in out/{name}.npy."));
}
