/* A session's options by name, and what else must change with each. */
#include "app/model/session.h"

bool ts_session_has_guesses(const TsSession *session)
{
    return (ts_session_can_reread(session) || session->editor->document->image) &&
           session->origin->kind != TS_ORIGIN_SAMPLE;
}

/* A document has its image as decoded, so only the options that cut it are left to choose. */
static bool can_read_with(const TsSession *session, const char *name)
{
    static const char *const cutting[] = {"foreground", "threshold", "lighting", "pixel-size",
                                          NULL};
    return ts_session_can_reread(session) ||
           (session->editor->document->image && g_strv_contains(cutting, name));
}

static const TsReadOptions *used_options(const TsSession *session)
{
    const TsImage *image = session->editor->document->image;

    if (ts_session_can_reread(session))
        return &session->input->used;
    return image ? &image->used : ts_read_table.defaults;
}

char *ts_session_get_option(const TsSession *session, const char *name)
{
    const TsOption *option = ts_options_find(&ts_read_table, name);

    if (option) {
        const TsReadOptions *asked = ts_session_read_options(session);
        if (session->merges_channels && g_str_equal(name, "channel"))
            return ts_option_get(option, asked);
        return ts_option_get(option, ts_option_is_changed(&ts_read_table, option, asked)
                                         ? asked
                                         : used_options(session));
    }
    option = ts_options_find(&ts_settings_table, name);
    return option ? ts_option_get(option, &session->settings)
                  : ts_option_get(ts_options_find(&ts_style_table, name), &session->style);
}

bool ts_session_option_applies(const TsSession *session, const char *name)
{
    const TsShape *shape = ts_session_shape(session);
    const TsOption *option = ts_options_find(&ts_read_table, name);

    if (option)
        return ts_session_has_guesses(session) && can_read_with(session, name) &&
               (ts_read_option_applies(option, used_options(session)) ||
                (session->merges_channels && g_str_equal(name, "channel")));
    option = ts_options_find(&ts_settings_table, name);
    if (g_str_equal(name, "labels") && !session->has_labels)
        return false;
    if (option)
        return !option->applies || (shape && option->applies(&session->settings, shape));
    option = ts_options_find(&ts_style_table, name);
    return option && (!option->applies || option->applies(&session->style, shape));
}

bool ts_session_can_set_option(const TsSession *session, const char *name, const char *text)
{
    TsReadOptions reading = {0};
    TsSettings settings = session->settings;
    TsStyle style = session->style;

    if (ts_options_find(&ts_read_table, name))
        return can_read_with(session, name) &&
               ts_options_set(&ts_read_table, &reading, name, text, NULL);
    return ts_options_set(&ts_settings_table, &settings, name, text, NULL) ||
           ts_options_set(&ts_style_table, &style, name, text, NULL);
}

static bool set_reading(TsSession *session, const TsOption *option, const char *text,
                        GError **error)
{
    const TsReadOptions *old = ts_session_read_options(session);
    TsReadOptions options = *old;
    bool was_alpha = used_options(session)->foreground == TS_FOREGROUND_ALPHA;

    if (!ts_option_set(option, &options, text, error))
        return false;
    /* A threshold on brightness means nothing for opacity. */
    if (options.foreground != old->foreground &&
        was_alpha != (options.foreground == TS_FOREGROUND_ALPHA))
        options.has_threshold = false;
    if (options.list_dim != old->list_dim)
        options.as = TS_READ_AS_AUTO;
    ts_session_reread(session, &options);
    return true;
}

static bool set_setting(TsSession *session, const TsOption *option, const char *text,
                        GError **error)
{
    TsSettings *settings = &session->settings;
    const TsGridRequest old = settings->grid, *grid = &settings->grid;

    if (!ts_option_set(option, settings, text, error))
        return false;
    if (settings->sources == TS_SOURCES_SUBCELL)
        settings->precision = 0;
    if (grid->margin != old.margin || grid->has_margin != old.has_margin)
        ts_style_reset_camera(&session->style);
    if (g_str_equal(option->name, "labels"))
        session->style.object = 0;
    /* Asking for labels settles whether an image that may have some does. */
    if (settings->labels.mode != TS_LABELS_MERGE && ts_session_is_image(session) &&
        !session->editor->document->base->labels)
        ts_session_set_option(session, "foreground", "labels");
    /* An SVG is traced as finely as its grid needs. */
    if ((grid->nodes != old.nodes || grid->spacing != old.spacing) &&
        ts_session_can_reread(session) && g_str_equal(session->input->format, "svg")) {
        TsReadOptions options = *ts_session_read_options(session);
        options.detail = grid->nodes;
        options.cell = grid->spacing;
        ts_session_reread(session, &options);
    }
    return true;
}

static bool set_style(TsSession *session, const char *name, const char *text, GError **error)
{
    TsStyle *style = &session->style;
    const TsStyle old = *style;

    if (!ts_options_set(&ts_style_table, style, name, text, error))
        return false;
    /* A level belongs to its field. */
    if (style->distance_field != old.distance_field)
        style->has_level = style->has_colour_reach = false;
    if (style->slice_axis != old.slice_axis) {
        style->has_profile = style->has_probe = false;
        style->zoom = 1;
        style->pan[0] = style->pan[1] = 0;
    }
    return true;
}

void ts_session_set_option(TsSession *session, const char *name, const char *text)
{
    const TsOption *reading = ts_options_find(&ts_read_table, name);
    const TsOption *setting = ts_options_find(&ts_settings_table, name);
    g_autoptr(GError) error = NULL;

    if (!(reading   ? set_reading(session, reading, text, &error)
          : setting ? set_setting(session, setting, text, &error)
                    : set_style(session, name, text, &error)))
        ts_session_fail(session, error->message);
}
