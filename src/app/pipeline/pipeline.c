#include "app/pipeline/pipeline.h"

#include "app/pipeline/steps.h"

/* A figure that takes longer is slow: it gets a preview, and no grace. A preview cannot show which
 * nodes are unresolved, so a modest precision in bits is given longer. */
#define SLOW_MS 150
#define SLOW_BITS_MS 400
#define MODEST_BITS 1024

/* For the jobs that stand between a drag and any picture at all. */
#define LONG_GRACE_MS 1000

#define REST_MS 120
#define MOST_EAGER_NODES 8e6

struct TsPipeline {
    void (*changed)(void *data);
    void *data;
    TsWorker *scenes, *figures, *previews, *paints, *extras;
    guint preview_timer, rest_timer;

    TsRequest request;
    TsDocument *document;
    TsOutcome outcome;

    bool scene_is_asked, scene_is_current;
    guint scene_revision;

    guint serial;
    guint first_serial;   /* of this opening */
    TsFigureStep *asked;  /* the newest request for a figure */
    bool is_started;      /* its full figure has been submitted */
    bool is_slow;         /* as the last figure was */
    TsFigureStep *shown;  /* what the outcome's figure is of */
    TsFigureStep *volume; /* an isosurface, ready for when it is wanted */
    TsPicture *painting;  /* the last picture asked for */
    int extras_done;
};

static void advance(TsPipeline *pipeline);

static bool is_cancellation(const GError *error)
{
    return g_error_matches(error, TS_ERROR, TS_ERROR_CANCELLED);
}

static void note_problem(TsPipeline *pipeline, const GError *error)
{
    if (is_cancellation(error))
        return;
    g_free(pipeline->outcome.problem);
    pipeline->outcome.problem = g_strdup(error->message);
}

static void job_ended(TsPipeline *pipeline)
{
    advance(pipeline);
    pipeline->changed(pipeline->data);
}

static void set_step(TsFigureStep **slot, TsFigureStep *step)
{
    if (step)
        ts_figure_step_ref(step);
    g_clear_pointer(slot, ts_figure_step_unref);
    *slot = step;
}

static TsFigureStep *new_step(const TsPipeline *pipeline, TsStepKind kind)
{
    const TsRequest *request = &pipeline->request;

    return ts_figure_step_new(&(TsFigureStep){.kind = kind,
                                              .serial = pipeline->serial,
                                              .scene = pipeline->outcome.scene,
                                              .blank = pipeline->outcome.blank,
                                              .settings = request->settings,
                                              .style = request->style,
                                              .width = request->width,
                                              .height = request->height,
                                              .scale = request->scale,
                                              .previous = pipeline->outcome.figure});
}

static bool answers_request(const TsPipeline *pipeline, const TsFigureStep *step)
{
    return step && ts_figure_is_current(step->figure, pipeline->outcome.scene,
                                        &pipeline->request.settings, &pipeline->request.style);
}

/* An older result never replaces a newer one, nor a preview its own full figure. */
static void show(TsPipeline *pipeline, TsFigureStep *step)
{
    const TsFigureStep *shown = pipeline->shown;

    if (step->serial < pipeline->first_serial ||
        (shown && step->serial < shown->serial + (step->kind == TS_STEP_PREVIEW)))
        return;
    set_step(&pipeline->shown, step);
    pipeline->outcome.figure = step->figure;
}

/* Scenes */

static void scene_done(void *data, const GError *error, void *owner)
{
    TsSceneStep *step = data;
    TsPipeline *pipeline = owner;
    bool is_last = step->revision == pipeline->request.revision &&
                   ts_settings_same_scene(&step->document->settings, &pipeline->request.settings);

    if (error && is_last) {
        note_problem(pipeline, error);
    } else if (!error && step->opening == pipeline->request.opening) {
        g_clear_pointer(&pipeline->outcome.scene, ts_scene_unref);
        pipeline->outcome.scene = g_steal_pointer(&step->scene);
        pipeline->outcome.blank = step->blank;
        pipeline->scene_revision = step->revision;
        pipeline->scene_is_current = is_last;
    }
    job_ended(pipeline);
}

static void ask_for_scene(TsPipeline *pipeline)
{
    static const TsJobType type = {ts_scene_step_run, scene_done, ts_scene_step_free};
    TsSceneStep *step = g_new0(TsSceneStep, 1);
    TsScene *old = pipeline->outcome.scene;
    bool same_shape = old && pipeline->scene_revision == pipeline->request.revision;

    step->document = ts_document_copy(pipeline->document);
    step->document->settings = pipeline->request.settings;
    step->shape = same_shape ? ts_shape_ref(ts_scene_shape(old)) : NULL;
    step->opening = pipeline->request.opening;
    step->revision = pipeline->request.revision;
    pipeline->scene_is_asked = true;
    ts_worker_submit(pipeline->scenes, &type, step, old && !same_shape ? LONG_GRACE_MS : 0);
}

/* Figures */

static int slow_limit(const TsSettings *settings)
{
    return settings->precision ? SLOW_BITS_MS : SLOW_MS;
}

/* Whether a preview of `next` would show anything that the last figure does not. */
static bool moves_fields(const TsFigureStep *last, const TsFigureStep *next)
{
    int bits = next->settings.precision;

    /* A preview resolves every node, as Auto does and a great many bits are likely to. */
    if (last && ts_figure_info(last->figure)->unresolved > 0 && bits != last->settings.precision &&
        (bits == 0 || bits > MODEST_BITS))
        return true;
    return !last || last->scene != next->scene || last->settings.tau != next->settings.tau ||
           last->settings.tau_in_cells != next->settings.tau_in_cells ||
           (next->style.view != TS_VIEW_ISOSURFACE &&
            (last->style.slice_axis != next->style.slice_axis ||
             last->style.slice_position != next->style.slice_position));
}

static bool wants_preview(const TsPipeline *pipeline)
{
    return moves_fields(pipeline->shown, pipeline->asked) ||
           (pipeline->shown->kind == TS_STEP_PREVIEW &&
            pipeline->shown->serial != pipeline->asked->serial);
}

static void figure_done(void *data, const GError *error, void *owner)
{
    TsFigureStep *step = data;
    TsPipeline *pipeline = owner;

    if (step->kind == TS_STEP_FULL && step->serial >= pipeline->first_serial) {
        const TsFigureStep *shown = pipeline->shown;
        if (step->elapsed_ms > slow_limit(&step->settings))
            pipeline->is_slow = true;
        else if (!error && (moves_fields(shown, step) || shown->kind == TS_STEP_PREVIEW))
            pipeline->is_slow = false;
    }
    if (step == pipeline->asked)
        g_clear_handle_id(&pipeline->preview_timer, g_source_remove);

    if (!error)
        show(pipeline, step);
    else if (step == pipeline->asked)
        note_problem(pipeline, error);
    /* Decoration that changed meanwhile may need one more, quick, figure. */
    if (!error && step == pipeline->asked &&
        !ts_style_equal(&step->style, &pipeline->request.style))
        set_step(&pipeline->asked, NULL);
    job_ended(pipeline);
}

static const TsJobType figure_type = {ts_figure_step_run, figure_done, ts_figure_step_unref};

static void start_preview(void *data)
{
    TsPipeline *pipeline = data;

    pipeline->preview_timer = 0;
    if (pipeline->asked && wants_preview(pipeline))
        ts_worker_submit(pipeline->previews, &figure_type, new_step(pipeline, TS_STEP_PREVIEW),
                         LONG_GRACE_MS);
}

static void stop_figures(TsPipeline *pipeline)
{
    g_clear_handle_id(&pipeline->preview_timer, g_source_remove);
    ts_worker_cancel(pipeline->figures);
    ts_worker_cancel(pipeline->previews);
    set_step(&pipeline->asked, NULL);
}

static bool is_asked(const TsPipeline *pipeline)
{
    const TsFigureStep *asked = pipeline->asked;

    return asked && asked->scene == pipeline->outcome.scene &&
           ts_settings_equal(&asked->settings, &pipeline->request.settings) &&
           ts_style_same_fields(&asked->style, &pipeline->request.style);
}

static void ask_for_figure(TsPipeline *pipeline)
{
    const TsSettings *settings = &pipeline->request.settings;
    bool slow = pipeline->is_slow || settings->precision > MODEST_BITS;

    if (!is_asked(pipeline)) {
        pipeline->serial++;
        g_clear_pointer(&pipeline->asked, ts_figure_step_unref);
        pipeline->asked = new_step(pipeline, TS_STEP_FULL);
        pipeline->is_started = false;
        if (slow && wants_preview(pipeline)) {
            g_clear_handle_id(&pipeline->preview_timer, g_source_remove);
            ts_worker_cancel(pipeline->figures);
            start_preview(pipeline);
        }
    }
    /* A slow figure leaves the cores to the previews until the drag pauses. */
    if (pipeline->is_started ||
        (slow && (ts_worker_busy(pipeline->previews) || ts_worker_busy(pipeline->scenes))))
        return;

    /* Only a job that follows hard on another is part of a drag, and needs a grace. */
    bool dragging = ts_worker_busy(pipeline->figures) && settings->precision <= MODEST_BITS;
    bool previewed = slow && pipeline->shown && pipeline->shown->kind == TS_STEP_PREVIEW;
    if (pipeline->asked->previous != pipeline->outcome.figure) {
        ts_figure_step_unref(pipeline->asked);
        pipeline->asked = new_step(pipeline, TS_STEP_FULL);
    }
    pipeline->is_started = true;
    ts_worker_submit(pipeline->figures, &figure_type, ts_figure_step_ref(pipeline->asked),
                     dragging && !previewed ? slow_limit(settings) : 0);
}

/* A figure that turns out slow gets its preview late, beside it. */
static void watch_for_slowness(TsPipeline *pipeline, bool figure_arrived)
{
    if (figure_arrived)
        g_clear_handle_id(&pipeline->preview_timer, g_source_remove);
    if (!pipeline->preview_timer && pipeline->asked && ts_worker_busy(pipeline->figures) &&
        !ts_worker_busy(pipeline->previews) && wants_preview(pipeline))
        pipeline->preview_timer =
            g_timeout_add_once(slow_limit(&pipeline->request.settings), start_preview, pipeline);
}

/* Pictures */

static void paint_done(void *data, const GError *error, void *owner)
{
    TsPipeline *pipeline = owner;

    if (error) {
        note_problem(pipeline, error);
    } else {
        g_clear_pointer(&pipeline->outcome.picture, ts_picture_unref);
        pipeline->outcome.picture = ts_picture_ref(data);
    }
    job_ended(pipeline);
}

/* As much of the requested style as the last figure can be drawn with. */
static TsStyle drawable_style(const TsPipeline *pipeline)
{
    const TsFigureStep *shown = pipeline->shown;
    TsStyle style = shown->style;

    if (ts_figure_is_current(shown->figure, shown->scene, &shown->settings,
                             &pipeline->request.style))
        return pipeline->request.style;
    ts_style_copy_camera(&style, &pipeline->request.style);
    return style;
}

static void ask_for_picture(TsPipeline *pipeline)
{
    static const TsJobType type = {ts_picture_paint, paint_done, (GDestroyNotify)ts_picture_unref};
    const TsRequest *request = &pipeline->request;

    if (!pipeline->shown || request->width < 1 || request->height < 1)
        return;
    TsStyle style = drawable_style(pipeline);
    g_autoptr(TsPicture) picture =
        ts_picture_new(pipeline->shown->figure, &style, request->width, request->height,
                       request->scale, pipeline->shown->blank);
    if (ts_picture_equal(picture, pipeline->painting))
        return;

    g_clear_pointer(&pipeline->painting, ts_picture_unref);
    pipeline->painting = ts_picture_ref(picture);
    ts_worker_submit(pipeline->paints, &type, g_steal_pointer(&picture), LONG_GRACE_MS);
}

/* Extras */

static void extra_done(void *data, const GError *error, void *owner)
{
    TsFigureStep *step = data;
    TsPipeline *pipeline = owner;

    /* The picture stands without them, so a failure is not reported. */
    if (!error && step->kind == TS_STEP_BITS)
        pipeline->outcome.bits_needed = step->bits_needed;
    else if (!error && step->kind == TS_STEP_DETAIL)
        show(pipeline, step);
    else if (!error)
        set_step(&pipeline->volume, step);
    job_ended(pipeline);
}

static bool is_wanted(const TsPipeline *pipeline, const TsFigureStep *extra)
{
    const TsGrid *grid = ts_scene_grid(extra->scene);

    if (extra->kind == TS_STEP_DETAIL)
        return ts_figure_wants_detail(extra->previous, &extra->style, extra->width, extra->height,
                                      extra->scale);
    if (extra->kind == TS_STEP_BITS)
        return true;
    return grid->dim == 3 && !extra->settings.precision &&
           ts_grid_count(grid) <= MOST_EAGER_NODES &&
           pipeline->request.style.view != TS_VIEW_ISOSURFACE &&
           !(pipeline->volume && ts_figure_is_current(pipeline->volume->figure, extra->scene,
                                                      &extra->settings, &extra->style));
}

static void start_extra(TsPipeline *pipeline)
{
    static const TsJobType type = {ts_figure_step_run, extra_done, ts_figure_step_unref};
    static const TsStepKind order[] = {TS_STEP_DETAIL, TS_STEP_BITS, TS_STEP_FULL};

    while (!ts_worker_busy(pipeline->extras) && pipeline->extras_done < (int)G_N_ELEMENTS(order)) {
        TsFigureStep *extra = new_step(pipeline, order[pipeline->extras_done++]);
        if (extra->kind == TS_STEP_FULL) {
            extra->style.view = TS_VIEW_ISOSURFACE;
            if (pipeline->volume && pipeline->volume->scene == extra->scene) {
                ts_figure_unref(extra->previous);
                extra->previous = ts_figure_ref(pipeline->volume->figure);
            }
        }
        if (is_wanted(pipeline, extra))
            ts_worker_submit(pipeline->extras, &type, extra, 0);
        else
            ts_figure_step_unref(extra);
    }
}

static void rested(void *data)
{
    TsPipeline *pipeline = data;

    pipeline->rest_timer = 0;
    job_ended(pipeline);
}

/* Starts whatever is missing between what there is and what is asked for. */
static void advance(TsPipeline *pipeline)
{
    TsOutcome *outcome = &pipeline->outcome;
    bool stopped = outcome->cancelled || outcome->problem;

    if (!stopped && !pipeline->scene_is_asked)
        ask_for_scene(pipeline);
    if (!stopped && outcome->scene) {
        if (!answers_request(pipeline, pipeline->shown) &&
            answers_request(pipeline, pipeline->volume)) {
            pipeline->volume->serial = ++pipeline->serial;
            show(pipeline, pipeline->volume);
        }
        if (answers_request(pipeline, pipeline->shown))
            stop_figures(pipeline);
        else
            ask_for_figure(pipeline);
    }

    const TsPicture *painted = pipeline->painting;
    bool figure_arrived = outcome->figure && (!painted || painted->figure != outcome->figure);
    watch_for_slowness(pipeline, figure_arrived);
    ask_for_picture(pipeline);
    if (!pipeline->rest_timer && !outcome->blank && ts_pipeline_finished(pipeline))
        start_extra(pipeline);
}

static void forget_document(TsPipeline *pipeline)
{
    stop_figures(pipeline);
    ts_worker_cancel(pipeline->scenes);
    set_step(&pipeline->shown, NULL);
    set_step(&pipeline->volume, NULL);
    g_clear_pointer(&pipeline->outcome.scene, ts_scene_unref);
    pipeline->outcome.figure = NULL;
    pipeline->outcome.bits_needed = 0;
    pipeline->first_serial = ++pipeline->serial;
    pipeline->is_slow = false;
}

TsPipeline *ts_pipeline_new(void (*changed)(void *data), void *data)
{
    TsPipeline *pipeline = g_new0(TsPipeline, 1);

    pipeline->changed = changed;
    pipeline->data = data;
    pipeline->scenes = ts_worker_new(pipeline);
    pipeline->figures = ts_worker_new(pipeline);
    pipeline->previews = ts_worker_new(pipeline);
    pipeline->paints = ts_worker_new(pipeline);
    pipeline->extras = ts_worker_new(pipeline);
    pipeline->request.settings = ts_settings_default();
    pipeline->request.style = ts_style_default();
    return pipeline;
}

void ts_pipeline_free(TsPipeline *pipeline)
{
    forget_document(pipeline);
    ts_worker_free(pipeline->scenes);
    ts_worker_free(pipeline->figures);
    ts_worker_free(pipeline->previews);
    ts_worker_free(pipeline->paints);
    ts_worker_free(pipeline->extras);
    g_clear_handle_id(&pipeline->rest_timer, g_source_remove);
    g_clear_pointer(&pipeline->document, ts_document_free);
    g_clear_pointer(&pipeline->painting, ts_picture_unref);
    g_clear_pointer(&pipeline->outcome.picture, ts_picture_unref);
    g_free(pipeline->outcome.problem);
    g_free(pipeline);
}

void ts_pipeline_request(TsPipeline *pipeline, const TsRequest *request)
{
    const TsRequest *old = &pipeline->request;
    bool new_shape = !pipeline->document || old->revision != request->revision;
    bool new_scene = new_shape || !ts_settings_same_scene(&old->settings, &request->settings);
    bool new_fields = new_scene || !ts_settings_equal(&old->settings, &request->settings) ||
                      !ts_style_same_fields(&old->style, &request->style);

    if (!new_fields && ts_style_equal(&old->style, &request->style) &&
        old->width == request->width && old->height == request->height &&
        old->scale == request->scale)
        return;

    if (old->opening != request->opening)
        forget_document(pipeline);
    if (new_shape) {
        g_clear_pointer(&pipeline->document, ts_document_free);
        pipeline->document = ts_document_copy_finished(request->document);
    }
    if (new_scene) {
        pipeline->scene_is_asked = pipeline->scene_is_current = false;
        set_step(&pipeline->volume, NULL);
        if (pipeline->is_slow || old->settings.precision > MODEST_BITS)
            ts_worker_cancel(pipeline->figures);
    }
    pipeline->request = *request;
    pipeline->request.document = NULL;

    ts_worker_cancel(pipeline->extras);
    pipeline->extras_done = 0;
    g_clear_handle_id(&pipeline->rest_timer, g_source_remove);
    pipeline->rest_timer = g_timeout_add_once(REST_MS, rested, pipeline);
    if (new_fields)
        ts_pipeline_resume(pipeline);
    else
        advance(pipeline);
}

void ts_pipeline_cancel(TsPipeline *pipeline)
{
    if (!ts_pipeline_computing(pipeline))
        return;
    pipeline->outcome.cancelled = true;
    ts_worker_cancel(pipeline->scenes);
    stop_figures(pipeline);
}

void ts_pipeline_resume(TsPipeline *pipeline)
{
    if (pipeline->outcome.cancelled || pipeline->outcome.problem) {
        pipeline->scene_is_asked = pipeline->scene_is_current;
        pipeline->outcome.cancelled = false;
        g_clear_pointer(&pipeline->outcome.problem, g_free);
        set_step(&pipeline->asked, NULL);
    }
    advance(pipeline);
}

const TsOutcome *ts_pipeline_outcome(const TsPipeline *pipeline)
{
    return &pipeline->outcome;
}

TsScene *ts_pipeline_current_scene(const TsPipeline *pipeline)
{
    return pipeline->scene_is_current && !pipeline->outcome.blank ? pipeline->outcome.scene : NULL;
}

TsLayout ts_pipeline_layout(const TsPipeline *pipeline)
{
    if (!pipeline->shown)
        return (TsLayout){0};
    TsStyle style = drawable_style(pipeline);
    return ts_figure_layout(pipeline->shown->figure, &style, pipeline->request.width,
                            pipeline->request.height);
}

bool ts_pipeline_computing(const TsPipeline *pipeline)
{
    return ts_worker_busy(pipeline->scenes) || ts_worker_busy(pipeline->figures) ||
           ts_worker_busy(pipeline->previews);
}

double ts_pipeline_progress(const TsPipeline *pipeline)
{
    return ts_worker_progress(ts_worker_busy(pipeline->scenes) ? pipeline->scenes
                                                               : pipeline->figures);
}

bool ts_pipeline_finished(const TsPipeline *pipeline)
{
    return pipeline->scene_is_current && answers_request(pipeline, pipeline->shown) &&
           pipeline->painting && pipeline->outcome.picture == pipeline->painting;
}

bool ts_pipeline_idle(const TsPipeline *pipeline)
{
    return !ts_pipeline_computing(pipeline) && !ts_worker_busy(pipeline->paints) &&
           !ts_worker_busy(pipeline->extras) && !pipeline->rest_timer;
}
