#include "core/base/option.h"

bool ts_option_reject(const char *name, const char *value, const char *wanted, GError **error)
{
    return ts_fail(error, TS_ERROR_USAGE, _("--%s takes %s, not “%s”."), name, wanted, value);
}

bool ts_option_unknown(const char *name, GError **error)
{
    return ts_fail(error, TS_ERROR_USAGE, _("There is no option “%s”."), name);
}

int ts_option_choose(const char *name, const char *value, const char *const *choices,
                     GError **error)
{
    for (int i = 0; choices[i]; i++)
        if (g_str_equal(value, choices[i]))
            return i;
    g_autofree char *list = g_strjoinv(", ", (char **)choices);
    g_autofree char *wanted = g_strdup_printf(_("one of %s"), list);
    ts_option_reject(name, value, wanted, error);
    return -1;
}
