/* What the files of the window share. */
#pragma once

#include "app/widgets/canvas.h"
#include "app/widgets/export-dialog.h"
#include "app/widgets/gallery.h"
#include "app/widgets/measure-table.h"
#include "app/widgets/notice-bar.h"
#include "app/widgets/sidebar.h"
#include "app/widgets/window.h"

typedef void (*TsWindowStep)(TsWindow *window);

struct _TsWindow {
    AdwApplicationWindow parent;
    TsSession *session;
    GSettings *preferences;
    TsWorker *exporter;
    TsExportOptions export_options;
    TsExportChoice exported; /* the last export, for its notices to mend */
    char *exported_path;
    GCancellable *transfer; /* of a paste */

    GtkFileChooserNative *chooser;
    void (*chosen)(TsWindow *window, const char *path);
    char *taken_path; /* while the user is asked whether to replace it */
    bool may_replace; /* while a yes is being acted on */
    GtkWindow *question;
    TsWindowStep after_saving; /* what waits for the user's answer, or for the save */
    bool closing;              /* once the exports have ended */
    TsOrigin *next_origin;
    TsAutosave *offered_autosave;

    char *shown_problem; /* the pipeline's, while the error bar shows it */
    guint progress_timer;
    guint64 offered_views;        /* as bits */
    const TsFigure *timed_figure; /* only compared */
    AdwToast *toast;              /* the last one, while it lives */

    TsCanvas *canvas;
    TsSidebar *sidebar;
    TsGallery *gallery;
    AdwWindowTitle *title;
    AdwToastOverlay *toasts;
    TsNoticeBar *notice_bar;
    TsMeasureTable *measure_table;
    GtkBox *tool_buttons, *view_buttons;
    GtkWidget *gallery_bar, *blank_hint;
    AdwSplitButton *open_button;
    GtkMenuButton *main_button, *more_button;
    GtkInfoBar *error_bar, *reload_bar;
    GtkLabel *more_label, *error_label, *reload_label, *probe_label, *summary_label,
        *progress_label;
    GtkWidget *progress_box, *cancel_button, *resume_button;
    GtkProgressBar *progress_bar;
};

/* window.c */
void ts_window_show_error(TsWindow *window, const char *message);
void ts_window_toast(TsWindow *window, const char *message);

/* window-actions.c */
void ts_window_add_actions(TsWindow *window);
void ts_window_update_actions(TsWindow *window);

/* window-status.c */
void ts_window_update_status(TsWindow *window);
void ts_window_update_probe(TsWindow *window);

/* window-files.c */
void ts_window_choose_input(TsWindow *window);

void ts_window_save(TsWindow *window, bool choose_name);
void ts_window_saved(TsWindow *window);
void ts_window_reload(TsWindow *window);
void ts_window_ask_decimal(TsWindow *window, const TsOrigin *origin);
void ts_window_offer_autosave(TsWindow *window);
void ts_window_copy_command(TsWindow *window);

/* With a `name` it asks for a file to write, else for one to read. */
void ts_window_choose_file(TsWindow *window, const char *title, const char *name,
                           void (*chosen)(TsWindow *window, const char *path));

/* The chooser asks about replacing only the name as typed. This asks if `taken` exists, and if the
 * user agrees hands `path` to the chooser's callback once more. */
bool ts_window_may_replace(TsWindow *window, const char *path, const char *taken);

/* Takes the step at once if nothing would be lost, else once the user has saved or let go. */
void ts_window_after_asking(TsWindow *window, TsWindowStep step);

/* window-export.c */
void ts_window_choose_export(TsWindow *window);
void ts_window_export_again(TsWindow *window, const char *option, const char *value);

/* window-transfer.c */
void ts_window_accept_drops(TsWindow *window);
void ts_window_cut(TsWindow *window);
void ts_window_copy(TsWindow *window);
void ts_window_paste(TsWindow *window);
