#include "core/base/notice.h"

static void notice_free(void *data)
{
    TsNotice *notice = data;
    g_free(notice->text);
    g_free(notice->option);
    g_free(notice->value);
    g_free(notice->effect);
    g_free(notice);
}

GPtrArray *ts_notices_new(void)
{
    return g_ptr_array_new_with_free_func(notice_free);
}

void ts_notices_add(GPtrArray *notices, TsRemedy remedy, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    g_autofree char *raw = g_strdup_vprintf(format, args);
    va_end(args);
    g_autofree char *text = g_utf8_make_valid(raw, -1); /* it may quote a file */

    for (guint i = 0; i < notices->len; i++)
        if (g_str_equal(((const TsNotice *)notices->pdata[i])->text, text))
            return;
    TsNotice *notice = g_new(TsNotice, 1);
    *notice = (TsNotice){g_steal_pointer(&text), g_strdup(remedy.option), g_strdup(remedy.value),
                         g_strdup(remedy.effect)};
    g_ptr_array_add(notices, notice);
}

char *ts_notice_message(const TsNotice *notice)
{
    if (!notice->option)
        return g_strdup(notice->text);
    /* A flag would take a separate word for an input. */
    bool is_flag = g_str_equal(notice->value, "true") || g_str_equal(notice->value, "false");
    g_autofree char *option =
        g_strconcat("--", notice->option, is_flag ? "=" : " ", notice->value, NULL);
    /* Translators: a warning, then a command such as "Make it hollow", an option and its value. */
    return g_strdup_printf(_("%s %s with %s."), notice->text, notice->effect, option);
}
