/* A session's reading and saving. */
#include "app/edit/vectorise.h"
#include "app/model/session.h"
#include "io/base/output.h"
#include "io/image/foreground.h"

#define SHEET_WIDTH 120
#define SHEET_HEIGHT 100

/* Past these, one node a pixel is too slow to drag, and a coarser grid is chosen to begin with. */
#define MOST_IMAGE_NODES 4.2e6
#define LARGE_IMAGE_GRID 1024
#define MOST_STACK_NODES 17e6
#define LARGE_STACK_GRID 192

/* So that pictures keep coming while the threshold is dragged. */
#define REREAD_GRACE_MS 500

typedef struct {
    TsOrigin *origin;
    TsAutosave *autosave; /* being restored, or NULL */
    bool again;
    guint state;      /* the editor's, when the user agreed to part with the document */
    TsDocument *kept; /* whose image is cut again, in place of reading the origin; or NULL */
    TsInput *input;
    size_t histogram[TS_IMAGE_BINS];
    bool has_labels;
} Reading;

static void note_disk_change(void *data)
{
    TsSession *session = data;

    session->changed_on_disk = true;
    ts_session_changed(session);
}

static void watch_files(TsSession *session, const char *const *paths)
{
    g_clear_pointer(&session->watch, ts_watch_free);
    session->changed_on_disk = false;
    if (session->origin->kind == TS_ORIGIN_FILE)
        session->watch = ts_watch_new(paths, note_disk_change, session);
}

/* Takes both; `input` may be NULL. */
static void set_origin(TsSession *session, TsOrigin *origin, TsInput *input)
{
    ts_origin_free(session->origin);
    g_clear_pointer(&session->input, ts_input_free);
    session->origin = origin;
    session->input = input;
    if (!input || !origin->options.has_channel)
        session->merges_channels = input && input->n_channels > 1 && !input->used.has_channel;
    ts_notice_board_post(session->notices, TS_NOTICES_READING, input ? input->notices : NULL);
    watch_files(session, input ? (const char *const *)input->paths : NULL);
}

static void take_image(TsSession *session, const Reading *reading)
{
    g_set_object(&session->image, reading->input->document->image);
    session->has_labels = reading->has_labels;
    memcpy(session->histogram, reading->histogram, sizeof session->histogram);
}

/* The view stays among shapes of one kind: flat, solid or labelled. */
static TsView first_view(const TsSession *session, const TsShape *shape, bool has_labels)
{
    TsView view = session->style.view;
    bool is_volume = shape && shape->dim == 3, was_volume = ts_session_dim(session) == 3;
    bool of_objects = ts_view_shows(view, TS_SHOWS_OBJECTS);
    TsView usual = is_volume ? TS_VIEW_ISOSURFACE : TS_VIEW_OVERVIEW;

    if (has_labels && ts_view_applies(TS_VIEW_OBJECTS, shape))
        return of_objects && ts_view_applies(view, shape) ? view : TS_VIEW_OBJECTS;
    if ((is_volume && !was_volume) || (was_volume && view == TS_VIEW_ISOSURFACE) ||
        (of_objects && session->has_labels))
        return usual;
    return ts_view_applies(view, shape) ? view : usual;
}

/* τ and the look of the picture carry over to a new shape. What is tied to the old one does not. */
static void carry_settings_over(TsSession *session, const TsShape *shape, bool has_labels)
{
    const TsSettings old = session->settings;
    const TsStyle plain = ts_style_default();
    TsStyle *style = &session->style;
    bool is_volume = shape && shape->dim == 3;

    session->chose_subcell = ts_session_prefers_subcell(session);
    session->settings = ts_settings_default();
    if (old.tau_in_cells)
        session->settings.tau = old.tau;
    /* Sources rounded to the grid would scar a mesh's isosurface. */
    if (session->chose_subcell || (is_volume && !shape->levels && shape->mesh))
        session->settings.sources = TS_SOURCES_SUBCELL;
    session->settings.negative_inside = old.negative_inside;
    session->settings.pruning = old.pruning;
    if (shape && shape->has_lattice &&
        ts_grid_count(&shape->lattice) > (is_volume ? MOST_STACK_NODES : MOST_IMAGE_NODES))
        session->settings.grid.nodes = is_volume ? LARGE_STACK_GRID : LARGE_IMAGE_GRID;

    ts_style_reset_camera(style);
    style->has_profile = style->has_level = style->has_probe = style->has_colour_reach = false;
    style->slice_axis = plain.slice_axis;
    style->slice_position = plain.slice_position;
    style->up_axis = plain.up_axis;
    style->object = 0;
    style->alone = false;
    style->view = first_view(session, shape, has_labels);
}

static void begin_document(TsSession *session, const TsDocument *document, TsTool tool)
{
    ts_tools_finish(&session->tools);
    ts_editor_load(session->editor, document);
    session->opening++;
    session->recut = false;
    session->speed = NULL;
    ts_player_set_playing(session->player, false);
    ts_notice_board_clear(session->notices);
    ts_measurer_clear(session->measurer);
    if (session->input)
        ts_notice_board_post(session->notices, TS_NOTICES_READING, session->input->notices);
    session->saved_state = session->origin->kind == TS_ORIGIN_AUTOSAVE ? 0 : session->editor->state;

    session->tools.tool =
        ts_tool_of_view(session->style.view) ? ts_tool_of_view(session->style.view) : tool;
    ts_session_suit_settings(session);
    session->saved_settings = session->settings;
    ts_session_changed(session);
    g_signal_emit_by_name(session, "opened");
}

void ts_session_new_drawing(TsSession *session)
{
    g_autoptr(TsDocument) document = ts_document_new();

    document->frame = (TsFrame){.has_extent = true, .high = {SHEET_WIDTH, SHEET_HEIGHT}};
    ts_session_cancel_reading(session);
    carry_settings_over(session, NULL, false);
    session->style.view = TS_VIEW_CONTOURS;
    g_clear_object(&session->image);
    session->has_labels = false;
    session->is_document = false;
    set_origin(session, ts_origin_new(TS_ORIGIN_NONE, NULL, _("Drawing")), NULL);
    begin_document(session, document, TS_TOOL_PEN);
}

static void take_new_input(TsSession *session, Reading *reading)
{
    const TsDocument *document = reading->input->document;
    bool is_document = g_str_equal(reading->input->format, "document");

    if (is_document) {
        bool dark = session->style.dark;
        session->settings = document->settings;
        session->style = ts_style_from_json(document->view);
        session->style.dark = dark;
    } else {
        carry_settings_over(session, document->base, reading->has_labels);
    }
    take_image(session, reading);
    if (reading->autosave)
        ts_autosave_adopt(session->autosave, reading->autosave);
    session->is_document = is_document && reading->origin->kind == TS_ORIGIN_FILE;
    set_origin(session, g_steal_pointer(&reading->origin), g_steal_pointer(&reading->input));
    begin_document(session, document, TS_TOOL_PAN);
}

static void take_new_base(TsSession *session, Reading *reading)
{
    TsShape *base = reading->input->document->base;
    bool same_kind = base && base->dim == ts_session_dim(session) &&
                     (reading->kept || !g_str_equal(reading->input->format, "document"));

    if (!same_kind && ts_session_is_modified(session)) {
        ts_session_fail(session, _("Read that way, the file would not fit what is drawn on it. "
                                   "Save or undo the drawing first."));
    } else if (!same_kind) {
        take_new_input(session, reading);
    } else {
        const TsFrame *old = ts_session_frame(session);
        if (old->high[0] != base->frame.high[0] || old->high[1] != base->frame.high[1])
            ts_style_reset_camera(&session->style);
        ts_tools_finish(&session->tools);
        ts_editor_replace_base(session->editor, base);
        /* Layers that overlap cannot be kept apart, as the one layer before them was. */
        if (base->frame.layers)
            session->settings.labels = (TsLabelChoice){0};
        take_image(session, reading);
        session->recut = reading->kept != NULL;
        if (reading->kept)
            ts_notice_board_post(session->notices, TS_NOTICES_READING, reading->input->notices);
        else
            set_origin(session, g_steal_pointer(&reading->origin),
                       g_steal_pointer(&reading->input));
    }
}

static bool has_several_labels(const TsShape *shape)
{
    size_t count = shape && shape->labels ? ts_grid_count(&shape->lattice) : 0;
    uint32_t first = 0;

    for (size_t i = 0; i < count; i++) {
        first = first ? first : shape->labels[i];
        if (shape->labels[i] && shape->labels[i] != first)
            return true;
    }
    return false;
}

static void reading_run(void *data, TsTask *task, GError **error)
{
    Reading *reading = data;

    reading->input = reading->kept
                         ? ts_image_cut_again(reading->kept, &reading->origin->options, task, error)
                         : ts_origin_read(reading->origin, task, error);
    if (!reading->input)
        return;
    reading->has_labels = has_several_labels(reading->input->document->base);
    if (reading->input->document->image)
        ts_image_histogram(reading->input->document->image, reading->histogram);
}

static void reading_done(void *data, const GError *error, void *owner)
{
    Reading *reading = data;
    TsSession *session = owner;

    if (g_error_matches(error, TS_ERROR, TS_ERROR_CANCELLED))
        return;
    if (!ts_worker_busy(session->reader))
        g_clear_pointer(&session->reading, ts_origin_free);
    if (error) {
        ts_session_fail(session, error->message);
        /* The message names the option that would settle it, the same in every language. */
        if (strstr(error->message, "--decimal") && !reading->origin->options.decimal)
            g_signal_emit_by_name(session, "ambiguous", reading->origin);
    } else if (reading->again) {
        if (session->editor->document->base)
            take_new_base(session, reading);
    } else if (reading->state != session->editor->state && ts_session_is_modified(session)) {
        g_autofree char *message =
            g_strdup_printf(_("%s was not opened, because you edited this drawing meanwhile."),
                            reading->origin->title);
        ts_session_fail(session, message);
    } else {
        take_new_input(session, reading);
    }
    ts_session_changed(session);
}

static void reading_free(void *data)
{
    Reading *reading = data;

    g_clear_pointer(&reading->origin, ts_origin_free);
    g_clear_pointer(&reading->autosave, ts_autosave_free);
    g_clear_pointer(&reading->kept, ts_document_free);
    g_clear_pointer(&reading->input, ts_input_free);
    g_free(reading);
}

static void start_reading(TsSession *session, TsOrigin *origin, TsAutosave *autosave, bool again)
{
    static const TsJobType type = {reading_run, reading_done, reading_free};
    Reading *reading = g_new(Reading, 1);

    *reading = (Reading){origin, autosave, again, .state = session->editor->state};
    if (again && !ts_session_can_reread(session))
        reading->kept = ts_document_copy(session->editor->document);
    if (!again)
        ts_session_cancel_reading(session);
    g_clear_pointer(&session->reading, ts_origin_free);
    session->reading = ts_origin_copy(origin);
    ts_worker_submit(session->reader, &type, reading, again ? REREAD_GRACE_MS : 0);
    ts_session_changed(session);
}

void ts_session_open(TsSession *session, const TsOrigin *origin)
{
    start_reading(session, ts_origin_copy(origin), NULL, false);
}

void ts_session_restore(TsSession *session, TsAutosave *abandoned)
{
    start_reading(session, ts_origin_copy(ts_autosave_origin(abandoned)), abandoned, false);
}

bool ts_session_can_reread(const TsSession *session)
{
    return session->input && session->editor->document->base &&
           !g_str_equal(session->input->format, "document");
}

void ts_session_reread(TsSession *session, const TsReadOptions *options)
{
    if (!ts_session_can_reread(session) && !session->editor->document->image)
        return;
    TsOrigin *origin = ts_origin_copy(session->origin);
    origin->options = *options;
    start_reading(session, origin, NULL, true);
}

const TsReadOptions *ts_session_read_options(const TsSession *session)
{
    const TsOrigin *reading = session->reading;
    bool again = reading && reading->bytes == session->origin->bytes &&
                 g_strcmp0(reading->location, session->origin->location) == 0;

    const TsImage *image = session->editor->document->image;

    if (again)
        return &reading->options;
    return image && !ts_session_can_reread(session) ? &image->given : &session->origin->options;
}

/* A library may be deep in a large file, where it cannot be stopped. So its worker is left to end
 * by itself, and the next file need not wait for it. */
void ts_session_cancel_reading(TsSession *session)
{
    if (ts_worker_busy(session->reader)) {
        ts_worker_free(session->reader);
        session->reader = ts_worker_new(session);
    }
    g_clear_pointer(&session->reading, ts_origin_free);
}

typedef struct {
    TsShape *base;
    GPtrArray *paths;
} Converting;

static void converting_run(void *data, TsTask *task G_GNUC_UNUSED, GError **error)
{
    Converting *converting = data;
    converting->paths = ts_vectorise_shape(converting->base, error);
}

static void converting_done(void *data, const GError *error, void *owner)
{
    Converting *converting = data;
    TsSession *session = owner;

    if (error) {
        ts_session_fail(session, error->message);
    } else if (session->editor->document->base == converting->base) {
        ts_tools_finish(&session->tools);
        ts_editor_touch(session->editor);

        TsDocument *document = session->editor->document;
        document->frame = converting->base->frame;
        document->frame.has_extent = true;
        g_clear_pointer(&document->base, ts_shape_unref);
        g_ptr_array_extend_and_steal(document->paths, g_steal_pointer(&converting->paths));
        ts_session_changed(session);
        ts_editor_commit(session->editor);
        ts_session_set_tool(session, TS_TOOL_SELECT);
    }
}

static void converting_free(void *data)
{
    Converting *converting = data;

    ts_shape_unref(converting->base);
    g_clear_pointer(&converting->paths, g_ptr_array_unref);
    g_free(converting);
}

void ts_session_convert(TsSession *session)
{
    static const TsJobType type = {converting_run, converting_done, converting_free};
    TsShape *base = session->editor->document->base;

    if (!base || base->dim != 2)
        return;
    Converting *converting = g_new0(Converting, 1);
    converting->base = ts_shape_ref(base);
    ts_worker_queue(session->writer, &type, converting);
}

typedef struct {
    TsDocument *document;
    char *path;
    char **inputs;
    guint opening, state;
} Saving;

static void saving_run(void *data, TsTask *task G_GNUC_UNUSED, GError **error)
{
    Saving *saving = data;

    if (!saving->inputs ||
        ts_output_check_not_input(saving->path, (const char *const *)saving->inputs, error))
        ts_document_save(saving->document, saving->path, error);
}

static void saving_done(void *data, const GError *error, void *owner)
{
    Saving *saving = data;
    g_autoptr(TsSession) session = g_object_ref(owner);

    if (saving->opening == session->opening) {
        if (!error) {
            ts_session_cancel_reading(session);
            set_origin(session, ts_origin_for_file(saving->path), NULL);
            session->is_document = true;
            session->saved_state = saving->state;
            session->recut = saving->document->image != session->editor->document->image &&
                             session->editor->document->image;
            session->saved_settings = saving->document->settings;
        }
        if (session->is_document)
            watch_files(session, (const char *const[]){session->origin->location, NULL});
        ts_session_changed(session);
    }
    if (error)
        ts_session_fail(session, error->message);
    else if (saving->opening == session->opening)
        g_signal_emit_by_name(session, "saved");
}

static void saving_free(void *data)
{
    Saving *saving = data;

    ts_document_free(saving->document);
    g_free(saving->path);
    g_strfreev(saving->inputs);
    g_free(saving);
}

void ts_session_save(TsSession *session, const char *path)
{
    static const TsJobType type = {saving_run, saving_done, saving_free};
    Saving *saving = g_new0(Saving, 1);

    saving->path = g_strdup(path);
    ts_tools_finish(&session->tools);
    saving->document = ts_session_snapshot(session);
    saving->opening = session->opening;
    saving->state = session->editor->state;
    if (session->is_document)
        g_clear_pointer(&session->watch, ts_watch_free);
    else if (session->input)
        saving->inputs = g_strdupv(session->input->paths);
    ts_worker_queue(session->writer, &type, saving);
    ts_session_changed(session);
}
