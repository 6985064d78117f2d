#include "app/model/session.h"

#include "app/pipeline/changes.h"
#include "app/pipeline/document-scene.h"

#define AUTOSAVE_DELAY_MS 1000

G_DEFINE_FINAL_TYPE(TsSession, ts_session, G_TYPE_OBJECT)

static void emit_changed(void *session)
{
    g_signal_emit_by_name(session, "changed");
}

static void tau_played(void *session)
{
    ts_session_changed(session);
}

/* Not while a curve is being drawn: it is unfinished, and a notice would move the picture. */
static void look_for_doubts(TsSession *session)
{
    TsScene *scene = ts_pipeline_current_scene(session->pipeline);

    if (scene && ts_pipeline_finished(session->pipeline) &&
        !ts_tool_info(session->tools.tool)->edits)
        ts_notice_board_examine(session->notices, scene);
}

/* The picture comes first. */
static void keep_measures(TsSession *session)
{
    const TsOutcome *outcome = ts_session_outcome(session);
    TsScene *scene = ts_pipeline_current_scene(session->pipeline);

    if (outcome->blank || outcome->problem)
        ts_measurer_clear(session->measurer);
    else if (!scene || outcome->cancelled || !ts_session_shows_objects(session))
        ts_measurer_stop(session->measurer);
    else if (ts_pipeline_finished(session->pipeline))
        ts_measurer_ask(session->measurer, scene, &session->settings);
}

/* An edit or a new threshold may have taken the chosen object away. */
static void measured(void *data)
{
    TsSession *session = data;
    const TsMeasures *measures = ts_measurer_table(session->measurer);

    if (measures && !ts_measures_find(measures, session->style.object))
        session->style.object = 0;
    ts_session_changed(session);
}

static void pipeline_changed(void *session)
{
    if (ts_session_adopt_ends(session)) {
        ts_session_changed(session);
        return;
    }
    look_for_doubts(session);
    keep_measures(session);
    emit_changed(session);
}

static void autosave_failed(const GError *error, void *session)
{
    g_autofree char *message = g_strdup_printf(
        _("Unsaved work would not survive a crash, because its copy cannot be written. %s"),
        error->message);
    ts_session_fail(session, message);
}

static void write_autosave(void *data)
{
    TsSession *session = data;

    session->autosave_timer = 0;
    if (ts_autosave_busy(session->autosave)) {
        session->autosave_timer = g_timeout_add_once(AUTOSAVE_DELAY_MS, write_autosave, session);
        return;
    }
    session->autosaved_revision = session->editor->revision;
    session->autosaved_settings = session->settings;
    ts_autosave_write(session->autosave, ts_session_snapshot(session), session->origin->title);
}

static void keep_autosave(TsSession *session)
{
    if (!ts_session_is_modified(session)) {
        g_clear_handle_id(&session->autosave_timer, g_source_remove);
        session->autosaved_revision = 0;
        ts_autosave_remove(session->autosave);
    } else if (!session->autosave_timer &&
               (session->autosaved_revision != session->editor->revision ||
                !ts_settings_equal(&session->autosaved_settings, &session->settings))) {
        session->autosave_timer = g_timeout_add_once(AUTOSAVE_DELAY_MS, write_autosave, session);
    }
}

static void ts_session_finalize(GObject *object)
{
    TsSession *session = TS_SESSION(object);

    ts_session_close(session);
    ts_player_free(session->player);
    ts_notice_board_free(session->notices);
    ts_measurer_free(session->measurer);
    ts_pipeline_free(session->pipeline);
    ts_worker_free(session->reader);
    ts_worker_free(session->writer);
    ts_autosave_free(session->autosave);
    ts_editor_free(session->editor);
    ts_origin_free(session->origin);
    g_clear_object(&session->image);
    g_clear_pointer(&session->input, ts_input_free);
    G_OBJECT_CLASS(ts_session_parent_class)->finalize(object);
}

static void ts_session_class_init(TsSessionClass *class)
{
    static const char *const plain_signals[] = {"changed", "opened", "saved"};

    G_OBJECT_CLASS(class)->finalize = ts_session_finalize;
    for (size_t i = 0; i < G_N_ELEMENTS(plain_signals); i++)
        g_signal_new(plain_signals[i], TS_TYPE_SESSION, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                     G_TYPE_NONE, 0);
    g_signal_new("failed", TS_TYPE_SESSION, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
                 G_TYPE_STRING);
    g_signal_new("ambiguous", TS_TYPE_SESSION, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                 1, G_TYPE_POINTER);
}

static void ts_session_init(TsSession *session)
{
    session->settings = session->saved_settings = session->autosaved_settings =
        ts_settings_default();
    session->style = ts_style_default();
    session->editor = session->tools.editor = ts_editor_new();
    session->tools.style = &session->style;
    session->tools.settings = &session->settings;
    session->scale = 1;
    session->pipeline = ts_pipeline_new(pipeline_changed, session);
    session->notices = ts_notice_board_new(emit_changed, session);
    session->measurer = ts_measurer_new(measured, session);
    session->player = ts_player_new(&session->settings, session->pipeline, tau_played, session);
    session->reader = ts_worker_new(session);
    session->writer = ts_worker_new(session);
    session->autosave = ts_autosave_new(autosave_failed, session);
    session->origin = ts_origin_new(TS_ORIGIN_NONE, NULL, _("Tauscope"));
}

TsSession *ts_session_new(void)
{
    return g_object_new(TS_TYPE_SESSION, NULL);
}

void ts_session_close(TsSession *session)
{
    ts_session_cancel_reading(session);
    ts_player_set_playing(session->player, false);
    ts_pipeline_cancel(session->pipeline);
    ts_measurer_stop(session->measurer);
    g_clear_pointer(&session->watch, ts_watch_free);
    g_clear_handle_id(&session->autosave_timer, g_source_remove);
    ts_autosave_remove(session->autosave);
}

/* Only a bare image has pixels to be the sources. They return when the drawing on it is undone. */
static void suit_sources(TsSession *session)
{
    TsSourceMode *sources = &session->settings.sources;

    if (*sources == TS_SOURCES_PIXELS && !ts_session_is_image(session)) {
        *sources = TS_SOURCES_GRID;
        session->pixels_opening = session->opening;
    } else if (session->pixels_opening && ts_session_is_image(session)) {
        if (session->pixels_opening == session->opening && *sources == TS_SOURCES_GRID)
            *sources = TS_SOURCES_PIXELS;
        session->pixels_opening = 0;
    }
}

/* A label image is its objects, unless it is said otherwise. The choice is always a given one, so
 * that the command line, whose default differs, is told it. */
static void suit_labels(TsSession *session)
{
    TsLabelChoice *labels = &session->settings.labels;

    const TsShape *base = session->editor->document->base;

    if (!ts_session_is_image(session) || !session->has_labels)
        *labels = (TsLabelChoice){0};
    else if (!labels->given && !base->frame.layers)
        *labels = (TsLabelChoice){.given = true, .mode = TS_LABELS_SEPARATE};
}

void ts_session_suit_settings(TsSession *session)
{
    suit_sources(session);
    suit_labels(session);
}

void ts_session_hold_frame(TsSession *session)
{
    TsFigure *figure = ts_session_outcome(session)->figure;

    if (figure && !session->style.has_frame)
        ts_style_hold_frame(&session->style, figure);
}

void ts_session_changed(TsSession *session)
{
    if (!ts_style_follows_tau(&session->style))
        ts_player_set_playing(session->player, false);

    /* Undo may have brought the base back. */
    TsImage *image = session->editor->document->base ? session->image : NULL;
    g_set_object(&session->editor->document->image, image);
    ts_session_suit_settings(session);
    if (session->editor->before)
        ts_session_hold_frame(session);

    /* Before the first document there is nothing to compute. */
    if (session->opening > 0) {
        ts_pipeline_request(session->pipeline, &(TsRequest){.document = session->editor->document,
                                                            .revision = session->editor->revision,
                                                            .opening = session->opening,
                                                            .settings = session->settings,
                                                            .speed = session->speed,
                                                            .style = session->style,
                                                            .width = session->width,
                                                            .height = session->height,
                                                            .scale = session->scale});
        keep_autosave(session);
        look_for_doubts(session);
        keep_measures(session);
    }
    emit_changed(session);
}

void ts_session_fail(TsSession *session, const char *message)
{
    g_signal_emit_by_name(session, "failed", message);
}

int ts_session_dim(const TsSession *session)
{
    const TsShape *base = session->editor->document->base;
    return base ? base->dim : 2;
}

const TsShape *ts_session_shape(const TsSession *session)
{
    const TsScene *scene = ts_session_outcome(session)->scene;
    return scene ? ts_scene_shape(scene) : session->editor->document->base;
}

const TsFrame *ts_session_frame(const TsSession *session)
{
    const TsDocument *document = session->editor->document;
    return document->base ? &document->base->frame : &document->frame;
}

bool ts_session_is_image(const TsSession *session)
{
    const TsDocument *document = session->editor->document;
    return document->base && document->base->levels && document->paths->len == 0;
}

bool ts_session_shows_objects(const TsSession *session)
{
    return ts_view_shows(session->style.view, TS_SHOWS_OBJECTS) &&
           ts_view_applies(session->style.view, ts_session_shape(session));
}

bool ts_session_prefers_subcell(const TsSession *session)
{
    const TsShape *base = session->editor->document->base;
    return base && !base->levels && base->mesh ? session->chose_subcell
                                               : session->settings.sources == TS_SOURCES_SUBCELL;
}

bool ts_session_is_edited(const TsSession *session)
{
    return session->editor->state != session->saved_state || session->recut;
}

bool ts_session_is_modified(const TsSession *session)
{
    if (session->is_document)
        return ts_session_is_edited(session) ||
               !ts_settings_equal(&session->settings, &session->saved_settings);
    return ts_session_is_edited(session) && !ts_document_is_blank(session->editor->document);
}

bool ts_session_idle(const TsSession *session)
{
    return ts_pipeline_idle(session->pipeline) && !ts_worker_busy(session->reader) &&
           !ts_worker_busy(session->writer) && !ts_notice_board_busy(session->notices) &&
           !ts_measurer_busy(session->measurer);
}

TsDocument *ts_session_snapshot(const TsSession *session)
{
    TsDocument *document = ts_document_copy_finished(session->editor->document);
    TsStyle style = session->style;

    /* The colour scheme belongs to the desktop, not to the document. */
    style.dark = false;
    document->settings = session->settings;
    g_clear_pointer(&document->view, json_object_unref);
    document->view = ts_style_to_json(&style);
    return document;
}

bool ts_session_allows_tool(const TsSession *session, TsTool tool)
{
    const TsToolInfo *info = ts_tool_info(tool);

    if (info->hidden)
        return ts_view_applies(ts_view_for_tool(tool, session->style.view),
                               ts_session_shape(session));
    return !info->edits || ts_session_dim(session) == 2;
}

static void take_tool(TsSession *session, TsTool tool)
{
    ts_tools_finish(&session->tools);
    session->tools.tool = tool;
}

void ts_session_set_view(TsSession *session, TsView view)
{
    if (session->style.view != TS_VIEW_IMAGE)
        session->view_before_image = session->style.view;
    session->style.view = view;
    if (ts_view_for_tool(session->tools.tool, view) != view || ts_tool_of_view(view) != TS_TOOL_PAN)
        take_tool(session, ts_tool_of_view(view));
    ts_session_changed(session);
}

void ts_session_set_tool(TsSession *session, TsTool tool)
{
    if (!ts_session_allows_tool(session, tool))
        return;
    take_tool(session, tool);
    session->style.view = ts_view_for_tool(tool, session->style.view);
    ts_session_changed(session);
}

void ts_session_set_speed(TsSession *session, const char *path)
{
    session->speed = g_intern_string(path);
    ts_session_changed(session);
}

void ts_session_edit(TsSession *session, TsEdit edit)
{
    if (ts_edit_info(edit)->selects && session->tools.tool != TS_TOOL_SELECT)
        ts_session_set_tool(session, TS_TOOL_SELECT);
    if (!ts_edit_info(edit)->always)
        ts_session_hold_frame(session);
    ts_tools_edit(&session->tools, edit);
    ts_session_changed(session);
}
