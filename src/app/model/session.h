/* All that one window knows: the document, where it came from, the settings, the style and the
 * picture. No GTK. Widgets change its public members, call ts_session_changed(), and redraw
 * themselves from it on "changed".
 *
 * Signals: "changed"; "opened", after a new document is in place; "saved"; "failed", with a
 * message; and "ambiguous", with the TsOrigin of a list that needs its decimal mark chosen. */
#pragma once

#include "app/edit/tools.h"
#include "app/model/autosave.h"
#include "app/model/measurer.h"
#include "app/model/notice-board.h"
#include "app/model/player.h"
#include "app/model/watch.h"
#include "app/pipeline/pipeline.h"
#include "io/image/image.h"

#define TS_TYPE_SESSION (ts_session_get_type())
G_DECLARE_FINAL_TYPE(TsSession, ts_session, TS, SESSION, GObject)

struct _TsSession {
    GObject parent;

    TsSettings settings;
    TsStyle style;
    TsEditor *editor;
    TsTools tools;
    double width, height, scale; /* of the canvas */
    bool hover_probe;            /* the probe follows the pointer until it is pinned */

    /* Read only. */
    TsPipeline *pipeline;
    TsOrigin *origin;
    const char *speed; /* the file of speeds, interned; or NULL */
    TsInput *input;    /* what was last read from the origin; may be NULL */
    bool is_document;  /* the origin is a .tauscope file, which Save overwrites */
    bool changed_on_disk;
    TsOrigin *reading; /* what is being read, or NULL */
    TsNoticeBoard *notices;
    TsMeasurer *measurer;
    TsPlayer *player;
    bool has_labels;                 /* the image that was read has several, and is no mere mask */
    bool merges_channels;            /* the file's are all read together, unless one is chosen */
    size_t histogram[TS_IMAGE_BINS]; /* of the document's image, if it has one */

    /* Private. */
    guint opening;
    TsView view_before_image;
    TsImage *image;     /* that the base was cut from; the document has it while it has the base */
    bool recut;         /* a document's image, since it was saved */
    bool chose_subcell; /* for shapes other than meshes, which always start with it */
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

/* Puts right the settings that the shape cannot take. ts_session_changed() does it too. */
void ts_session_suit_settings(TsSession *session);

void ts_session_fail(TsSession *session, const char *message);

static inline const TsOutcome *ts_session_outcome(const TsSession *session)
{
    return ts_pipeline_outcome(session->pipeline);
}

int ts_session_dim(const TsSession *session);

/* The shape of the picture, or until there is one the shape that was read; may be NULL. */
const TsShape *ts_session_shape(const TsSession *session);
const TsFrame *ts_session_frame(const TsSession *session);

/* The shape is an image and nothing else, so that its pixels can be the sources. */
bool ts_session_is_image(const TsSession *session);

/* The view is one of objects, and the shape can have some. */
bool ts_session_shows_objects(const TsSession *session);

/* Whether the next shape, and the next run, should start with sub-cell sources. */
bool ts_session_prefers_subcell(const TsSession *session);

/* The geometry is not what the origin holds. */
bool ts_session_is_edited(const TsSession *session);

/* There is something to lose: edits, or new settings for a saved document. */
bool ts_session_is_modified(const TsSession *session);

/* Nothing runs in the background, or is due to. */
bool ts_session_idle(const TsSession *session);

/* The document with the settings and the view, as Save would write it. */
TsDocument *ts_session_snapshot(const TsSession *session);

bool ts_session_allows_tool(const TsSession *session, TsTool tool);

/* Each brings the other along where it must: a drawing tool needs a map to draw on. */
void ts_session_set_view(TsSession *session, TsView view);
void ts_session_set_tool(TsSession *session, TsTool tool);

/* An edit may grow the grid, and the picture must not move under the pointer. */
void ts_session_hold_frame(TsSession *session);

/* Reads the speed for geodesics from this file, or with NULL makes it 1 everywhere. */
void ts_session_set_speed(TsSession *session, const char *path);

void ts_session_edit(TsSession *session, TsEdit edit);

/* session-options.c: the rows of ts_read_table, ts_settings_table and ts_style_table, by name and
 * as text. A reading option gives the value that was detected, and setting it reads again. Call
 * ts_session_changed() after setting. */

/* The file may have been misread, as a sample cannot be. */
bool ts_session_has_guesses(const TsSession *session);

char *ts_session_get_option(const TsSession *session, const char *name);
bool ts_session_can_set_option(const TsSession *session, const char *name, const char *text);
void ts_session_set_option(TsSession *session, const char *name, const char *text);
bool ts_session_option_applies(const TsSession *session, const char *name);

/* session-pointer.c */

/* A click on a map, in the picture's units: it chooses the object there, or else pins the probe.
 * Clicking either again lets go of it. */
void ts_session_click(TsSession *session, const TsPanel *panel, double x, double y);
void ts_session_let_go(TsSession *session);

/* Makes the start and the goal that the Geodesic view suggests the settings' own, so that they hold
 * still while a wall is drawn. False if there were none to take. */
bool ts_session_adopt_ends(TsSession *session);

/* Chooses an object, or none for 0, and brings it into the slice and the picture. */
void ts_session_show_object(TsSession *session, uint32_t label);

/* The rest is in session-files.c. A failure leaves the document as it was. */

void ts_session_new_drawing(TsSession *session);
void ts_session_open(TsSession *session, const TsOrigin *origin);

/* Takes the autosave. */
void ts_session_restore(TsSession *session, TsAutosave *abandoned);

/* Whether the document still has the shape that was read, under whatever is drawn on it. */
bool ts_session_can_reread(const TsSession *session);

/* Reads the origin again with these options, and keeps the drawing and the view. Of a document it
 * cuts the image that is kept there. */
void ts_session_reread(TsSession *session, const TsReadOptions *options);

/* The options of the read in progress, or else of the last one. */
const TsReadOptions *ts_session_read_options(const TsSession *session);

/* Replaces the base with editable paths, as one step of undo. */
void ts_session_convert(TsSession *session);

void ts_session_save(TsSession *session, const char *path);
void ts_session_cancel_reading(TsSession *session);
