#include "app/widgets/notice-bar.h"

#include "io/write.h"

struct _TsNoticeBar {
    GtkBox parent;
    TsSession *session;
    guint revision, place;

    GtkLabel *notice_label;
    GtkButton *remedy_button, *next_notice_button;
};

G_DEFINE_FINAL_TYPE(TsNoticeBar, ts_notice_bar, GTK_TYPE_BOX)

static bool is_of_export(const TsNotice *notice)
{
    return notice->option && notice->value && ts_options_find(&ts_write_table, notice->option);
}

static bool has_remedy(const TsNoticeBar *bar, const TsNotice *notice)
{
    return is_of_export(notice) ||
           (notice->option && notice->value &&
            ts_session_can_set_option(bar->session, notice->option, notice->value));
}

/* NULL if there is none. */
static const TsNotice *shown_notice(const TsNoticeBar *bar, guint *count)
{
    g_autoptr(GPtrArray) notices = ts_notice_board_list(bar->session->notices);

    if (count)
        *count = notices->len;
    return notices->len ? g_ptr_array_index(notices, bar->place % notices->len) : NULL;
}

static void show_notice(TsNoticeBar *bar)
{
    guint count;
    const TsNotice *notice = shown_notice(bar, &count);

    gtk_widget_set_visible(GTK_WIDGET(bar), notice != NULL);
    if (!notice)
        return;
    bool offers = has_remedy(bar, notice);
    g_autofree char *message = offers ? g_strdup(notice->text) : ts_notice_message(notice);
    g_autofree char *text = g_utf8_make_valid(message, -1);
    g_autofree char *place = g_strdup_printf(_("%u of %u"), bar->place % count + 1, count);

    gtk_label_set_text(bar->notice_label, text);
    gtk_widget_set_tooltip_text(GTK_WIDGET(bar->notice_label), text);
    gtk_button_set_label(bar->next_notice_button, place);
    gtk_widget_set_visible(GTK_WIDGET(bar->next_notice_button), count > 1);
    gtk_widget_set_visible(GTK_WIDGET(bar->remedy_button), offers);
    if (offers) {
        g_autofree char *option = g_strdup_printf("--%s=%s", notice->option, notice->value);
        gtk_button_set_label(bar->remedy_button, notice->effect);
        gtk_widget_set_tooltip_text(GTK_WIDGET(bar->remedy_button), option);
    }
}

static void session_changed(TsNoticeBar *bar)
{
    guint revision = ts_notice_board_revision(bar->session->notices);

    if (revision == bar->revision)
        return;
    bar->revision = revision;
    bar->place = 0;
    show_notice(bar);
}

static void next_clicked(TsNoticeBar *bar)
{
    bar->place++;
    show_notice(bar);
}

static void dismiss_clicked(TsNoticeBar *bar)
{
    const TsNotice *notice = shown_notice(bar, NULL);

    if (notice)
        ts_notice_board_dismiss(bar->session->notices, notice);
    ts_session_changed(bar->session);
}

static void remedy_clicked(TsNoticeBar *bar)
{
    const TsNotice *notice = shown_notice(bar, NULL);

    if (!notice || !has_remedy(bar, notice))
        return;
    /* Setting the option may take the notice down. */
    g_autofree char *option = g_strdup(notice->option), *value = g_strdup(notice->value);
    if (is_of_export(notice))
        g_signal_emit_by_name(bar, "export-again", option, value);
    else
        ts_session_set_option(bar->session, option, value);
    ts_session_changed(bar->session);
}

void ts_notice_bar_set_session(TsNoticeBar *bar, TsSession *session)
{
    bar->session = g_object_ref(session);
    g_signal_connect_object(session, "changed", G_CALLBACK(session_changed), bar,
                            G_CONNECT_SWAPPED);
}

static void ts_notice_bar_finalize(GObject *object)
{
    g_clear_object(&TS_NOTICE_BAR(object)->session);
    G_OBJECT_CLASS(ts_notice_bar_parent_class)->finalize(object);
}

static void ts_notice_bar_class_init(TsNoticeBarClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    G_OBJECT_CLASS(class)->finalize = ts_notice_bar_finalize;
    gtk_widget_class_set_css_name(widget_class, "notice");
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_ALERT);
    gtk_widget_class_set_template_from_resource(widget_class,
                                                "/org/tauscope/Tauscope/notice-bar.ui");
    gtk_widget_class_bind_template_child(widget_class, TsNoticeBar, notice_label);
    gtk_widget_class_bind_template_child(widget_class, TsNoticeBar, remedy_button);
    gtk_widget_class_bind_template_child(widget_class, TsNoticeBar, next_notice_button);
    gtk_widget_class_bind_template_callback(widget_class, next_clicked);
    gtk_widget_class_bind_template_callback(widget_class, dismiss_clicked);
    gtk_widget_class_bind_template_callback(widget_class, remedy_clicked);
    g_signal_new("export-again", TS_TYPE_NOTICE_BAR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 2, G_TYPE_STRING, G_TYPE_STRING);
}

static void ts_notice_bar_init(TsNoticeBar *bar)
{
    gtk_widget_init_template(GTK_WIDGET(bar));
}
