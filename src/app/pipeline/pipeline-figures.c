/* The pipeline's figures: when to compute one in full, and when a preview comes first. */
#include "app/pipeline/pipeline-private.h"

/* A figure that takes longer is slow: it gets a preview, and no grace. A preview cannot show which
 * nodes are unresolved, so a modest precision in bits is given longer. */
#define SLOW_MS 150
#define SLOW_BITS_MS 400
#define MODEST_BITS 1024

TsFigureStep *ts_pipeline_new_step(const TsPipeline *pipeline, TsStepKind kind)
{
    const TsRequest *request = &pipeline->request;

    return ts_figure_step_new(&(TsFigureStep){.kind = kind,
                                              .serial = pipeline->serial,
                                              .scene = pipeline->outcome.scene,
                                              .image = pipeline->image,
                                              .blank = pipeline->outcome.blank,
                                              .settings = request->settings,
                                              .style = request->style,
                                              .width = request->width,
                                              .height = request->height,
                                              .scale = request->scale,
                                              .previous = pipeline->outcome.figure});
}

bool ts_pipeline_is_answered_by(const TsPipeline *pipeline, const TsFigureStep *step)
{
    return step && ts_figure_is_current(step->figure, pipeline->outcome.scene,
                                        &pipeline->request.settings, &pipeline->request.style);
}

/* An older result never replaces a newer one, nor a preview its own full figure. */
void ts_pipeline_show(TsPipeline *pipeline, TsFigureStep *step)
{
    const TsFigureStep *shown = pipeline->shown;

    if (step->serial < pipeline->first_serial ||
        (shown && step->serial < shown->serial + (step->kind == TS_STEP_PREVIEW)))
        return;
    ts_figure_step_set(&pipeline->shown, step);
    pipeline->outcome.figure = step->figure;
}

static int slow_limit(const TsSettings *settings)
{
    return settings->precision ? SLOW_BITS_MS : SLOW_MS;
}

static bool same_tau(const TsSettings *a, const TsSettings *b)
{
    return a->tau == b->tau && a->tau_in_cells == b->tau_in_cells;
}

static bool shows_geodesic(const TsStyle *style)
{
    return ts_view_shows(style->view, TS_SHOWS_GEODESIC);
}

/* Whether a preview of `next` would show anything that the last figure does not. */
static bool moves_fields(const TsFigureStep *last, const TsFigureStep *next)
{
    int bits = next->settings.precision;

    /* A preview resolves every node, as Auto does and a great many bits are likely to. */
    if (last && ts_figure_info(last->figure)->unresolved > 0 && bits != last->settings.precision &&
        (bits == 0 || bits > MODEST_BITS))
        return true;
    return !last || last->scene != next->scene || !same_tau(&last->settings, &next->settings) ||
           (shows_geodesic(&next->style) &&
            (!shows_geodesic(&last->style) ||
             !ts_settings_same_starts(&last->settings, &next->settings))) ||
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
        ts_pipeline_show(pipeline, step);
    /* Decoration that changed meanwhile may need one more, quick, figure. */
    if (!error && step == pipeline->asked &&
        !ts_style_equal(&step->style, &pipeline->request.style))
        ts_figure_step_set(&pipeline->asked, NULL);
    ts_pipeline_job_ended(pipeline, step == pipeline->asked ? error : NULL);
}

static const TsJobType figure_type = {ts_figure_step_run, figure_done, ts_figure_step_unref};

static void start_preview(void *data)
{
    TsPipeline *pipeline = data;

    pipeline->preview_timer = 0;
    if (pipeline->asked && wants_preview(pipeline))
        ts_worker_submit(pipeline->previews, &figure_type,
                         ts_pipeline_new_step(pipeline, TS_STEP_PREVIEW), TS_LONG_GRACE_MS);
}

void ts_pipeline_stop_figures(TsPipeline *pipeline)
{
    g_clear_handle_id(&pipeline->preview_timer, g_source_remove);
    ts_worker_cancel(pipeline->figures);
    ts_worker_cancel(pipeline->previews);
    ts_figure_step_set(&pipeline->asked, NULL);
}

static bool is_asked(const TsPipeline *pipeline)
{
    const TsFigureStep *asked = pipeline->asked;

    return asked && asked->scene == pipeline->outcome.scene &&
           ts_settings_equal(&asked->settings, &pipeline->request.settings) &&
           ts_style_same_fields(&asked->style, &pipeline->request.style);
}

/* A new τ or a new wall costs a geodesic a factorisation, which a new start or goal does not. */
static bool needs_factor(const TsFigureStep *last, const TsScene *scene, const TsSettings *settings,
                         const TsStyle *style)
{
    return shows_geodesic(style) && ts_style_follows_tau(style) &&
           (!last || last->kind == TS_STEP_PREVIEW || last->scene != scene ||
            !shows_geodesic(&last->style) || !same_tau(&last->settings, settings));
}

bool ts_pipeline_expects_slow_figure(const TsPipeline *pipeline)
{
    const TsRequest *request = &pipeline->request;

    return pipeline->is_slow ||
           needs_factor(pipeline->shown, pipeline->outcome.scene, &request->settings,
                        &request->style) ||
           pipeline->request.settings.precision > MODEST_BITS;
}

static void start_figure(TsPipeline *pipeline)
{
    const TsSettings *settings = &pipeline->request.settings;
    bool slow = ts_pipeline_expects_slow_figure(pipeline);

    if (!is_asked(pipeline)) {
        pipeline->serial++;
        g_clear_pointer(&pipeline->asked, ts_figure_step_unref);
        pipeline->asked = ts_pipeline_new_step(pipeline, TS_STEP_FULL);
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
        pipeline->asked = ts_pipeline_new_step(pipeline, TS_STEP_FULL);
    }
    pipeline->is_started = true;
    ts_worker_submit(pipeline->figures, &figure_type, ts_figure_step_ref(pipeline->asked),
                     dragging && !previewed ? slow_limit(settings) : 0);
}

/* A figure that turns out slow gets its preview late, beside it. */
static void watch_for_slowness(TsPipeline *pipeline)
{
    const TsFigure *figure = pipeline->outcome.figure;
    bool figure_arrived = figure && (!pipeline->painting || pipeline->painting->figure != figure);

    if (figure_arrived)
        g_clear_handle_id(&pipeline->preview_timer, g_source_remove);
    if (!pipeline->preview_timer && pipeline->asked && ts_worker_busy(pipeline->figures) &&
        !ts_worker_busy(pipeline->previews) && wants_preview(pipeline))
        pipeline->preview_timer =
            g_timeout_add_once(slow_limit(&pipeline->request.settings), start_preview, pipeline);
}

void ts_pipeline_ask_for_figure(TsPipeline *pipeline)
{
    if (!pipeline->outcome.scene)
        return;
    if (ts_pipeline_is_answered_by(pipeline, pipeline->shown)) {
        ts_pipeline_stop_figures(pipeline);
    } else {
        start_figure(pipeline);
        watch_for_slowness(pipeline);
    }
}
