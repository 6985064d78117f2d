#include "app/model/command.h"

#define PLAIN_CHARACTERS G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "_-+=.,:/"

/* The clipboard holds only UTF-8, so the bytes of any other file name are spelled out by printf. */
static char *quote_bytes(const char *word)
{
    GString *quoted = g_string_new("\"$(printf '");

    for (; *word; word++) {
        if (strchr(PLAIN_CHARACTERS, *word))
            g_string_append_c(quoted, *word);
        else
            g_string_append_printf(quoted, "\\%03o", (unsigned char)*word);
    }
    return g_string_free(g_string_append(quoted, "')\""), FALSE);
}

static void add_word(GString *line, const char *word)
{
    g_autofree char *quoted = NULL;

    if (!g_utf8_validate(word, -1, NULL))
        quoted = quote_bytes(word);
    else if (!*word || word[strspn(word, PLAIN_CHARACTERS)])
        quoted = g_shell_quote(word);
    g_string_append_printf(line, " %s", quoted ? quoted : word);
}

static void add_options(GString *line, const TsOptionTable *table, const void *values)
{
    g_auto(GStrv) options = ts_options_list(table, values);

    for (char **pair = options; *pair; pair += 2) {
        bool is_bare =
            ts_options_find(table, pair[0])->kind == TS_OPTION_FLAG && g_str_equal(pair[1], "true");
        g_autofree char *word = g_strconcat("--", pair[0], is_bare ? NULL : "=", pair[1], NULL);
        add_word(line, word);
    }
}

char *ts_command_for_session(const TsSession *session, int pixels)
{
    g_autofree char *input = ts_origin_argument(session->origin);

    if (!input || ts_session_is_edited(session))
        return NULL;

    /* In an output's name, braces stand for other things. */
    g_autofree char *stem = g_strdelimit(ts_origin_stem(session->origin), "{}", '_');
    g_autofree char *output = g_strdup_printf("%s%s-%s.png", *stem == '-' ? "./" : "", stem,
                                              ts_view_info(session->style.view)->name);
    GString *line = g_string_new("tauscope-cli render");

    add_word(line, input);
    if (session->is_document)
        add_word(line, "--fresh");
    add_options(line, &ts_read_table, &session->origin->options);
    add_options(line, &ts_settings_table, &session->settings);
    if (session->speed) {
        g_autofree char *speed = g_strconcat("--speed=", session->speed, NULL);
        add_word(line, speed);
    }
    add_options(line, &ts_style_table, &session->style);
    g_string_append_printf(line, " --layout=%dx%d --size=%d -o", (int)session->width,
                           (int)session->height, pixels);
    add_word(line, output);
    return g_string_free(line, FALSE);
}
