/* What the files of the pipeline share. */
#pragma once

#include "app/pipeline/changes.h"
#include "app/pipeline/pipeline.h"
#include "app/pipeline/steps.h"

/* For the jobs that stand between a drag and any picture at all. It ends when the drag pauses. */
#define TS_LONG_GRACE_MS 1000

struct TsPipeline {
    void (*changed)(void *data);
    void *data;
    TsWorker *scenes, *figures, *previews, *paints, *extras;
    guint preview_timer, rest_timer;

    TsRequest request;
    TsDocument *document;
    TsOutcome outcome;
    TsImage *image; /* behind the outcome's scene */

    bool scene_is_asked, scene_is_current;
    guint scene_revision;
    TsShape *shape; /* of that revision. The scene's own may have lost labels or buried faces. */

    guint serial;
    guint first_serial;   /* of this opening */
    TsFigureStep *asked;  /* the newest request for a figure */
    bool is_started;      /* its full figure has been submitted */
    bool is_slow;         /* as the last figure was */
    TsFigureStep *shown;  /* what the outcome's figure is of */
    TsFigureStep *volume; /* an isosurface, ready for when it is wanted */
    TsPicture *painting;  /* the last picture asked for */
    int extras_begun;
};

/* pipeline.c: a job calls this last. With an error, other than its cancelling, the request fails.
 */
void ts_pipeline_job_ended(TsPipeline *pipeline, const GError *error);

/* pipeline-figures.c */
TsFigureStep *ts_pipeline_new_step(const TsPipeline *pipeline, TsStepKind kind);
bool ts_pipeline_is_answered_by(const TsPipeline *pipeline, const TsFigureStep *step);
void ts_pipeline_show(TsPipeline *pipeline, TsFigureStep *step);
void ts_pipeline_ask_for_figure(TsPipeline *pipeline);
void ts_pipeline_stop_figures(TsPipeline *pipeline);
bool ts_pipeline_expects_slow_figure(const TsPipeline *pipeline);

/* pipeline-extras.c */
void ts_pipeline_ask_for_extra(TsPipeline *pipeline);
bool ts_pipeline_has_extras(const TsPipeline *pipeline);
