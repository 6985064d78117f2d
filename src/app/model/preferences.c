#include "app/model/preferences.h"

#include <glib/gstdio.h>

#include "config.h"

#define MOST_RECENT 8

/* A schema can be loaded only from a folder. It stays mapped once that is removed. */
static GSettingsSchema *unpack_schema(GError **error)
{
    g_autoptr(GBytes) compiled =
        g_resources_lookup_data("/org/tauscope/Tauscope/gschemas.compiled", 0, error);
    g_autofree char *folder = compiled ? g_dir_make_tmp("tauscope-XXXXXX", error) : NULL;

    if (!folder)
        return NULL;
    g_autofree char *path = g_build_filename(folder, "gschemas.compiled", NULL);
    g_autoptr(GSettingsSchemaSource) source = NULL;
    if (g_file_set_contents_full(path, g_bytes_get_data(compiled, NULL), g_bytes_get_size(compiled),
                                 G_FILE_SET_CONTENTS_NONE, 0600, error))
        source = g_settings_schema_source_new_from_directory(folder, NULL, TRUE, error);
    g_unlink(path);
    g_rmdir(folder);
    return source ? g_settings_schema_source_lookup(source, TS_APP_ID, FALSE) : NULL;
}

GSettings *ts_preferences_new(GError **error)
{
    GSettingsSchemaSource *installed = g_settings_schema_source_get_default();
    g_autoptr(GSettingsSchema) schema =
        installed ? g_settings_schema_source_lookup(installed, TS_APP_ID, TRUE) : NULL;

    if (!schema)
        schema = unpack_schema(error);
    return schema ? g_settings_new_full(schema, NULL, NULL) : NULL;
}

static void copy_look(TsStyle *to, const TsStyle *from)
{
    to->view = ts_view_shows(from->view, TS_SHOWS_SOLID | TS_SHOWS_PROFILE | TS_SHOWS_OBJECTS |
                                             TS_SHOWS_IMAGE | TS_SHOWS_GEODESIC)
                   ? TS_VIEW_OVERVIEW
                   : from->view;
    ts_style_copy(to, from, TS_STYLE_DECORATION);
    to->bare = false;
    to->distance_field = from->distance_field;
    to->show_medial = from->show_medial;
}

void ts_preferences_restore(GSettings *preferences, TsSession *session)
{
    g_auto(GStrv) options = g_settings_get_strv(preferences, "style");
    TsStyle style = ts_style_default();

    for (char **pair = options; pair[0] && pair[1]; pair += 2)
        ts_options_set(&ts_style_table, &style, pair[0], pair[1], NULL);
    copy_look(&session->style, &style);
    session->hover_probe = g_settings_get_boolean(preferences, "hover-probe");
    session->settings.tau = g_settings_get_double(preferences, "tau-cells");
    session->settings.negative_inside = g_settings_get_boolean(preferences, "negative-inside");
    if (g_settings_get_boolean(preferences, "subcell-sources"))
        session->settings.sources = TS_SOURCES_SUBCELL;
}

void ts_preferences_remember(GSettings *preferences, const TsSession *session)
{
    const TsSettings *settings = &session->settings;
    TsStyle style = ts_style_default();

    copy_look(&style, &session->style);
    g_auto(GStrv) options = ts_options_list(&ts_style_table, &style);
    g_settings_set_strv(preferences, "style", (const char *const *)options);
    if (settings->tau_in_cells)
        g_settings_set_double(preferences, "tau-cells",
                              CLAMP(settings->tau, TS_MIN_TAU_CELLS, TS_MAX_TAU_CELLS));
    g_settings_set_boolean(preferences, "hover-probe", session->hover_probe);
    g_settings_set_boolean(preferences, "negative-inside", settings->negative_inside);
    g_settings_set_boolean(preferences, "subcell-sources", ts_session_prefers_subcell(session));
}

char **ts_preferences_recent(GSettings *preferences)
{
    g_autoptr(GVariant) paths = g_settings_get_value(preferences, "recent-files");
    return g_variant_dup_bytestring_array(paths, NULL);
}

void ts_preferences_add_recent(GSettings *preferences, const char *path)
{
    g_auto(GStrv) old = ts_preferences_recent(preferences);
    const char *paths[MOST_RECENT] = {path};
    int count = 1;

    for (char **other = old; *other && count < MOST_RECENT; other++)
        if (!g_str_equal(*other, path))
            paths[count++] = *other;
    g_settings_set_value(preferences, "recent-files", g_variant_new_bytestring_array(paths, count));
}
