#include "app/application.h"

#include <locale.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "app/model/preferences.h"
#include "app/widgets/menus.h"
#include "app/widgets/window.h"
#include "config.h"
#include "tauscope-resources.h"

struct _TsApplication {
    AdwApplication parent;
    GSettings *preferences;
};

G_DEFINE_FINAL_TYPE(TsApplication, ts_application, ADW_TYPE_APPLICATION)

static void show_about(GSimpleAction *action G_GNUC_UNUSED, GVariant *parameter G_GNUC_UNUSED,
                       void *application)
{
    adw_show_about_window(
        gtk_application_get_active_window(application), "application-name", _("Tauscope"),
        "application-icon", TS_APP_ID, "version", TS_VERSION, "license-type", GTK_LICENSE_GPL_3_0,
        "comments",
        _("Smooth distance fields of shapes in two and three dimensions, by the convolution "
          "method of Gurumoorthy and Rangarajan."),
        NULL);
}

static void apply_colour_scheme(GSettings *preferences)
{
    static const AdwColorScheme schemes[] = {ADW_COLOR_SCHEME_DEFAULT, ADW_COLOR_SCHEME_FORCE_LIGHT,
                                             ADW_COLOR_SCHEME_FORCE_DARK};
    adw_style_manager_set_color_scheme(adw_style_manager_get_default(),
                                       schemes[g_settings_get_enum(preferences, "color-scheme")]);
}

static void ts_application_startup(GApplication *application)
{
    static const GActionEntry entries[] = {{.name = "about", .activate = show_about}};
    TsApplication *self = TS_APPLICATION(application);

    G_APPLICATION_CLASS(ts_application_parent_class)->startup(application);
    gtk_window_set_default_icon_name(TS_APP_ID);
    ts_menus_fill(GTK_APPLICATION(self), self->preferences);
    ts_menus_close_with_windows();

    g_autoptr(GAction) scheme = g_settings_create_action(self->preferences, "color-scheme");
    g_action_map_add_action(G_ACTION_MAP(self), scheme);
    g_action_map_add_action_entries(G_ACTION_MAP(self), entries, G_N_ELEMENTS(entries), self);
    g_signal_connect(self->preferences, "changed::color-scheme", G_CALLBACK(apply_colour_scheme),
                     NULL);
    apply_colour_scheme(self->preferences);
}

/* Saves that are under way still end, and cancelled jobs get to stop. */
static void ts_application_shutdown(GApplication *application)
{
    ts_worker_drain();
    g_settings_sync();
    G_APPLICATION_CLASS(ts_application_parent_class)->shutdown(application);
}

static void add_window(GApplication *application, const TsOrigin *origin)
{
    ts_window_start(
        ts_window_new(GTK_APPLICATION(application), TS_APPLICATION(application)->preferences),
        origin);
}

/* An argument is a file's name, even if it has a colon, unless it is a file: URI. */
static int ts_application_command_line(GApplication *application, GApplicationCommandLine *line)
{
    g_auto(GStrv) arguments = g_application_command_line_get_arguments(line, NULL);
    int opened = 0;

    for (char **argument = arguments + 1; *argument; argument++) {
        if (g_str_equal(*argument, "--"))
            continue;
        g_autofree char *path = g_filename_from_uri(*argument, NULL, NULL);
        g_autoptr(TsOrigin) origin = ts_origin_for_argument(path ? path : *argument);
        add_window(application, origin);
        opened++;
    }
    if (opened == 0)
        add_window(application, NULL);
    return EXIT_SUCCESS;
}

static int ts_application_handle_local_options(GApplication *application G_GNUC_UNUSED,
                                               GVariantDict *options)
{
    if (!g_variant_dict_contains(options, "version"))
        return -1;
    g_print("tauscope %s\n", TS_VERSION);
    return EXIT_SUCCESS;
}

static void ts_application_finalize(GObject *object)
{
    g_clear_object(&TS_APPLICATION(object)->preferences);
    G_OBJECT_CLASS(ts_application_parent_class)->finalize(object);
}

static void ts_application_class_init(TsApplicationClass *class)
{
    GApplicationClass *application_class = G_APPLICATION_CLASS(class);

    G_OBJECT_CLASS(class)->finalize = ts_application_finalize;
    application_class->startup = ts_application_startup;
    application_class->shutdown = ts_application_shutdown;
    application_class->command_line = ts_application_command_line;
    application_class->handle_local_options = ts_application_handle_local_options;
}

static void ts_application_init(TsApplication *application)
{
    g_application_set_option_context_parameter_string(G_APPLICATION(application), _("[FILE…]"));
    g_application_set_option_context_summary(
        G_APPLICATION(application),
        _("Shows the smooth distance field of an image, a drawing, a list of points or a mesh."));
    g_application_add_main_option(G_APPLICATION(application), "version", 0, G_OPTION_FLAG_NONE,
                                  G_OPTION_ARG_NONE, _("Print the version"), NULL);
}

/* With no session bus, dconf cannot store settings and no screen reader can be reached. Both would
 * only warn. */
static void do_without_bus(void)
{
    const char *runtime = g_getenv("XDG_RUNTIME_DIR");
    g_autofree char *socket = runtime ? g_build_filename(runtime, "bus", NULL) : NULL;

    if (g_getenv("DBUS_SESSION_BUS_ADDRESS") || (socket && g_file_test(socket, G_FILE_TEST_EXISTS)))
        return;
    g_setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:", FALSE);
    g_setenv("GSETTINGS_BACKEND", "keyfile", FALSE);
    g_setenv("GTK_A11Y", "none", FALSE);
}

/* Each step of a drag frees the arrays that the next one asks for. Handed back to the kernel, they
 * would be cleared page by page, for a tenth of the step's time. */
static void keep_freed_memory(void)
{
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TOP_PAD, 64 << 20);
    mallopt(M_TRIM_THRESHOLD, 256 << 20);
#endif
}

TsApplication *ts_application_new(GError **error)
{
    keep_freed_memory();
    do_without_bus();
    setlocale(LC_ALL, "");
    bindtextdomain(GETTEXT_PACKAGE, TS_LOCALE_DIR);
    bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
    textdomain(GETTEXT_PACKAGE);
    g_set_application_name(_("Tauscope"));
    tauscope_register_resource();

    GSettings *preferences = ts_preferences_new(error);
    if (!preferences)
        return NULL;
    TsApplication *application =
        g_object_new(TS_TYPE_APPLICATION, "application-id", TS_APP_ID, "flags",
                     G_APPLICATION_NON_UNIQUE | G_APPLICATION_HANDLES_COMMAND_LINE, NULL);
    application->preferences = preferences;
    return application;
}

GSettings *ts_application_preferences(TsApplication *application)
{
    return application->preferences;
}
