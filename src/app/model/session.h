/* All that one window knows: the document, where it came from, the settings, the style and the
 * picture. No GTK. Widgets change its public members, call ts_session_changed(), and redraw
 * themselves from it on "changed".
 *
 * Signals: "changed"; "opened", after a new document is in place; "saved"; "failed", with a
 * message; and "ambiguous", with the TsOrigin of a list that needs its decimal mark chosen. */
#pragma once

#include "app/edit/tools.h"
#include "app/model/autosave.h"
#include "app/model/watch.h"
#include "app/pipeline/pipeline.h"

#define TS_TYPE_SESSION (ts_session_get_type())
G_DECLARE_FINAL_TYPE(TsSession, ts_session, TS, SESSION, GObject)

struct _TsSession {
    GObject parent;

    TsSettings settings;
    TsStyle style;
    TsEditor *editor;
    TsTools tools;
    double width, height, scale; /* of the canvas */

    /* Read only. */
    TsPipeline *pipeline;
    TsOrigin *origin;
    TsInput *input;   /* what was last read from the origin; may be NULL */
    bool is_document; /* the origin is a .tauscope file, which Save overwrites */
    bool changed_on_disk;
    TsOrigin *reading; /* what is being read, or NULL */

    /* Private. */
    guint opening;
    guint pixels_opening; /* in which drawing took the sources off the pixels, or 0 */
    guint saved_state;    /* the editor's, when it last matched the origin; 0 for never */
    TsSettings saved_settings;
    TsWorker *reader, *writer;
    TsWatch *watch;
    TsAutosave *autosave;
    guint autosave_timer, autosaved_revision;
    TsSettings autosaved_settings;
};

TsSession *ts_session_new(void);

/* Ends all work. The autosave goes too, so ask about unsaved changes first. */
void ts_session_close(TsSession *session);

void ts_session_changed(TsSession *session);
void ts_session_fail(TsSession *session, const char *message);

static inline const TsOutcome *ts_session_outcome(const TsSession *session)
{
    return ts_pipeline_outcome(session->pipeline);
}

int ts_session_dim(const TsSession *session);
const TsFrame *ts_session_frame(const TsSession *session);

/* The shape is an image and nothing else, so that its pixels can be the sources. */
bool ts_session_is_image(const TsSession *session);

/* The geometry is not what the origin holds. */
bool ts_session_is_edited(const TsSession *session);

/* There is something to lose: edits, or new settings for a saved document. */
bool ts_session_is_modified(const TsSession *session);

/* Nothing runs in the background, or is due to. */
bool ts_session_idle(const TsSession *session);

/* The document with the settings and the view, as Save would write it. */
TsDocument *ts_session_snapshot(const TsSession *session);

bool ts_view_has_map(TsView view);

bool ts_session_allows_tool(const TsSession *session, TsTool tool);

/* Each brings the other along where it must: a drawing tool needs a map to draw on. */
void ts_session_set_view(TsSession *session, TsView view);
void ts_session_set_tool(TsSession *session, TsTool tool);

void ts_session_edit(TsSession *session, TsEdit edit);

/* The rest is in session-files.c. A failure leaves the document as it was. */

void ts_session_new_drawing(TsSession *session);
void ts_session_open(TsSession *session, const TsOrigin *origin);

/* Takes the autosave. */
void ts_session_restore(TsSession *session, TsAutosave *abandoned);

/* Whether the document still has the shape that was read, under whatever is drawn on it. */
bool ts_session_can_reread(const TsSession *session);

/* Reads the origin again with these options, and keeps the drawing and the view. */
void ts_session_reread(TsSession *session, const TsReadOptions *options);

/* The options of the read in progress, or else of the last one. */
const TsReadOptions *ts_session_read_options(const TsSession *session);

/* Replaces the base with editable paths, as one step of undo. */
void ts_session_convert(TsSession *session);

void ts_session_save(TsSession *session, const char *path);
void ts_session_cancel_reading(TsSession *session);
