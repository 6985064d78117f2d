#include "app/pipeline/pipeline-private.h"

#include "app/pipeline/document-scene.h"

#define REST_MS 120

/* Scenes */

static void scene_done(void *data, const GError *error, void *owner)
{
    TsSceneStep *step = data;
    TsPipeline *pipeline = owner;
    bool is_last = step->revision == pipeline->request.revision &&
                   step->speed == pipeline->request.speed &&
                   ts_settings_same_scene(&step->document->settings, &pipeline->request.settings);

    if (!error && step->opening == pipeline->request.opening) {
        g_clear_pointer(&pipeline->outcome.scene, ts_scene_unref);
        pipeline->outcome.scene = g_steal_pointer(&step->scene);
        g_set_object(&pipeline->image, step->document->image);
        pipeline->outcome.blank = step->blank;
        ts_shape_unref(pipeline->shape);
        pipeline->shape = g_steal_pointer(&step->shape);
        pipeline->scene_revision = step->revision;
        pipeline->scene_is_current = is_last;
    }
    ts_pipeline_job_ended(pipeline, is_last ? error : NULL);
}

static void ask_for_scene(TsPipeline *pipeline)
{
    static const TsJobType type = {ts_scene_step_run, scene_done, ts_scene_step_free};

    if (pipeline->scene_is_asked)
        return;
    TsSceneStep *step = g_new0(TsSceneStep, 1);
    TsScene *old = pipeline->outcome.scene;
    bool same_shape = old && pipeline->scene_revision == pipeline->request.revision;

    step->document = ts_document_copy(pipeline->document);
    step->document->settings = pipeline->request.settings;
    step->shape = same_shape ? ts_shape_ref(pipeline->shape) : NULL;
    step->speed = pipeline->request.speed;
    step->opening = pipeline->request.opening;
    step->revision = pipeline->request.revision;
    pipeline->scene_is_asked = true;
    ts_worker_submit(pipeline->scenes, &type, step, old && !same_shape ? TS_LONG_GRACE_MS : 0);
}

/* Pictures */

static void paint_done(void *data, const GError *error, void *owner)
{
    TsPipeline *pipeline = owner;

    if (!error) {
        g_clear_pointer(&pipeline->outcome.picture, ts_picture_unref);
        pipeline->outcome.picture = ts_picture_ref(data);
    }
    ts_pipeline_job_ended(pipeline, error);
}

/* As much of the requested style as the last figure can be drawn with. */
static TsStyle drawable_style(const TsPipeline *pipeline)
{
    const TsFigureStep *shown = pipeline->shown;
    TsStyle style = shown->style;

    if (ts_figure_is_current(shown->figure, shown->scene, &shown->settings,
                             &pipeline->request.style))
        return pipeline->request.style;
    ts_style_copy(&style, &pipeline->request.style, TS_STYLE_CAMERA);
    return style;
}

/* Not painted yet; NULL if there is nothing to paint, or nowhere. */
static TsPicture *wanted_picture(const TsPipeline *pipeline)
{
    const TsRequest *request = &pipeline->request;

    if (!pipeline->shown || request->width < 1 || request->height < 1)
        return NULL;
    TsStyle style = drawable_style(pipeline);
    return ts_picture_new(pipeline->shown->figure, &style, request->width, request->height,
                          request->scale, pipeline->shown->blank);
}

static void ask_for_picture(TsPipeline *pipeline)
{
    static const TsJobType type = {ts_picture_paint, paint_done, (GDestroyNotify)ts_picture_unref};
    g_autoptr(TsPicture) picture = wanted_picture(pipeline);

    if (!picture || ts_picture_equal(picture, pipeline->painting))
        return;
    g_clear_pointer(&pipeline->painting, ts_picture_unref);
    pipeline->painting = ts_picture_ref(picture);
    ts_worker_submit(pipeline->paints, &type, g_steal_pointer(&picture), TS_LONG_GRACE_MS);
}

/* States */

static TsReady readiness(const TsPipeline *pipeline)
{
    const TsPicture *painting = pipeline->painting;
    g_autoptr(TsPicture) wanted = wanted_picture(pipeline);

    return (TsReady){
        .scene = pipeline->scene_is_current,
        .figure = ts_pipeline_is_answered_by(pipeline, pipeline->shown),
        .picture =
            wanted && ts_picture_equal(wanted, painting) && pipeline->outcome.picture == painting,
        .rest = !pipeline->rest_timer,
        .extras = ts_pipeline_has_extras(pipeline),
    };
}

/* An isosurface that was computed ahead needs no job. */
static void use_volume(TsPipeline *pipeline)
{
    if (ts_pipeline_is_answered_by(pipeline, pipeline->volume) &&
        !ts_pipeline_is_answered_by(pipeline, pipeline->shown)) {
        pipeline->volume->serial = ++pipeline->serial;
        ts_pipeline_show(pipeline, pipeline->volume);
    }
}

/* Starts or stops the work of the present state. Doing so twice changes nothing. */
static void work(TsPipeline *pipeline)
{
    switch (pipeline->outcome.state) {
    case TS_PIPELINE_SCENE:
        ask_for_scene(pipeline);
        G_GNUC_FALLTHROUGH;
    case TS_PIPELINE_FIGURE:
        ts_pipeline_ask_for_figure(pipeline);
        break;
    case TS_PIPELINE_EXTRAS:
        ts_pipeline_ask_for_extra(pipeline);
        break;
    case TS_PIPELINE_CANCELLED:
        ts_worker_cancel(pipeline->scenes);
        pipeline->scene_is_asked = pipeline->scene_is_current;
        G_GNUC_FALLTHROUGH;
    default:
        ts_pipeline_stop_figures(pipeline);
    }
    ask_for_picture(pipeline);
}

/* All changes of state happen here. Some work needs no job, so a state may be over at once. */
static void handle(TsPipeline *pipeline, TsPipelineEvent event)
{
    TsOutcome *outcome = &pipeline->outcome;

    use_volume(pipeline);
    TsPipelineState next = ts_pipeline_transition(outcome->state, event, readiness(pipeline));
    if (outcome->problem && next != TS_PIPELINE_FAILED) {
        g_clear_pointer(&outcome->problem, g_free);
        pipeline->scene_is_asked = pipeline->scene_is_current;
    }
    do {
        outcome->state = next;
        work(pipeline);
        next = ts_pipeline_transition(next, TS_EVENT_PROGRESS, readiness(pipeline));
    } while (next != outcome->state);
    outcome->cancelled = next == TS_PIPELINE_CANCELLED;
}

void ts_pipeline_job_ended(TsPipeline *pipeline, const GError *error)
{
    bool failed = error && !g_error_matches(error, TS_ERROR, TS_ERROR_CANCELLED);

    if (failed) {
        g_free(pipeline->outcome.problem);
        pipeline->outcome.problem = g_strdup(error->message);
    }
    handle(pipeline, failed ? TS_EVENT_FAILURE : TS_EVENT_PROGRESS);
    pipeline->changed(pipeline->data);
}

static void rested(void *data)
{
    TsPipeline *pipeline = data;

    pipeline->rest_timer = 0;
    ts_pipeline_job_ended(pipeline, NULL);
}

static void forget_document(TsPipeline *pipeline)
{
    ts_pipeline_stop_figures(pipeline);
    ts_worker_cancel(pipeline->scenes);
    ts_figure_step_set(&pipeline->shown, NULL);
    ts_figure_step_set(&pipeline->volume, NULL);
    g_clear_pointer(&pipeline->outcome.scene, ts_scene_unref);
    g_clear_pointer(&pipeline->shape, ts_shape_unref);
    g_clear_object(&pipeline->image);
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
    bool new_scene = new_shape || old->speed != request->speed ||
                     !ts_settings_same_scene(&old->settings, &request->settings);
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
        ts_figure_step_set(&pipeline->volume, NULL);
        if (ts_pipeline_expects_slow_figure(pipeline))
            ts_worker_cancel(pipeline->figures);
    }
    pipeline->request = *request;
    pipeline->request.document = NULL;

    ts_worker_cancel(pipeline->extras);
    pipeline->extras_begun = 0;
    g_clear_handle_id(&pipeline->rest_timer, g_source_remove);
    pipeline->rest_timer = g_timeout_add_once(REST_MS, rested, pipeline);
    handle(pipeline, new_fields ? TS_EVENT_NEW_FIELDS : TS_EVENT_NEW_LOOK);
}

void ts_pipeline_cancel(TsPipeline *pipeline)
{
    handle(pipeline, TS_EVENT_CANCEL);
}

void ts_pipeline_resume(TsPipeline *pipeline)
{
    handle(pipeline, TS_EVENT_RESUME);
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
    TsPipelineState state = pipeline->outcome.state;
    return state >= TS_PIPELINE_RESTING && state <= TS_PIPELINE_DONE;
}

bool ts_pipeline_idle(const TsPipeline *pipeline)
{
    return !ts_pipeline_computing(pipeline) && !ts_worker_busy(pipeline->paints) &&
           !ts_worker_busy(pipeline->extras) && !pipeline->rest_timer;
}
