/* Keeps a picture up to date with a request that changes many times a second. No GTK.
 *
 *     document → scene → figure → picture
 *
 * Each step has its own worker, and is redone only when its inputs change. So a new τ keeps the
 * scene, and a new camera repaints the last figure even while the next one takes a minute. A slow
 * figure is preceded by a preview. Once all is at rest come the extras: sharp zoom, the bits
 * needed, and the whole of a volume whose slice is shown. states.h names these states. */
#pragma once

#include "app/pipeline/picture.h"
#include "app/pipeline/states.h"
#include "io/base/document.h"

typedef struct TsPipeline TsPipeline;

typedef struct {
    const TsDocument *document; /* its settings are not used */
    guint revision;             /* of the document's geometry */
    guint opening;              /* changes when the document is an altogether different one */
    TsSettings settings;
    const char *speed; /* the file of speeds, interned; or NULL */
    TsStyle style;
    double width, height, scale;
} TsRequest;

/* What the pipeline has so far. The pointers are borrowed, and may be NULL. */
typedef struct {
    TsPipelineState state;
    TsScene *scene;
    TsFigure *figure;
    TsPicture *picture;
    bool blank;      /* nothing is drawn yet, so the scene and figure are of a stand-in */
    int bits_needed; /* or 0 */
    char *problem;   /* why the state is TS_PIPELINE_FAILED */
    bool cancelled;  /* the state is TS_PIPELINE_CANCELLED */
} TsOutcome;

/* `changed` is called when a job has ended, never from within one of the functions below. */
TsPipeline *ts_pipeline_new(void (*changed)(void *data), void *data);
void ts_pipeline_free(TsPipeline *pipeline);

/* Cheap when little or nothing has changed. */
void ts_pipeline_request(TsPipeline *pipeline, const TsRequest *request);

const TsOutcome *ts_pipeline_outcome(const TsPipeline *pipeline);

/* The scene if it is that of the last request, else NULL. */
TsScene *ts_pipeline_current_scene(const TsPipeline *pipeline);

/* Where the panels will be with the requested camera, which the picture may not show yet. */
TsLayout ts_pipeline_layout(const TsPipeline *pipeline);

void ts_pipeline_cancel(TsPipeline *pipeline);
void ts_pipeline_resume(TsPipeline *pipeline);

/* Whether a scene or a figure is being computed, and how far it is. */
bool ts_pipeline_computing(const TsPipeline *pipeline);
double ts_pipeline_progress(const TsPipeline *pipeline);

/* The picture is the finished one for the last request. */
bool ts_pipeline_finished(const TsPipeline *pipeline);

/* Nothing runs or is due to, extras included. */
bool ts_pipeline_idle(const TsPipeline *pipeline);
