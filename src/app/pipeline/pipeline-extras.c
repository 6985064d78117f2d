/* What the pipeline computes once all is at rest, in order: sharp zoom, the bits needed, and the
 * whole of a volume whose slice is shown. */
#include "app/pipeline/pipeline-private.h"

#define MOST_EAGER_NODES 8e6

static const TsStepKind order[] = {TS_STEP_DETAIL, TS_STEP_BITS, TS_STEP_FULL};

static void extra_done(void *data, const GError *error, void *owner)
{
    TsFigureStep *step = data;
    TsPipeline *pipeline = owner;

    /* The picture stands without them, so a failure is not reported. */
    if (!error && step->kind == TS_STEP_BITS)
        pipeline->outcome.bits_needed = step->bits_needed;
    else if (!error && step->kind == TS_STEP_DETAIL)
        ts_pipeline_show(pipeline, step);
    else if (!error)
        ts_figure_step_set(&pipeline->volume, step);
    ts_pipeline_job_ended(pipeline, NULL);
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

void ts_pipeline_ask_for_extra(TsPipeline *pipeline)
{
    static const TsJobType type = {ts_figure_step_run, extra_done, ts_figure_step_unref};

    while (!ts_worker_busy(pipeline->extras) && pipeline->extras_begun < (int)G_N_ELEMENTS(order)) {
        TsFigureStep *extra = ts_pipeline_new_step(pipeline, order[pipeline->extras_begun++]);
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

bool ts_pipeline_has_extras(const TsPipeline *pipeline)
{
    return pipeline->outcome.blank ||
           (pipeline->extras_begun == G_N_ELEMENTS(order) && !ts_worker_busy(pipeline->extras));
}
