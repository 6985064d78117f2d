/* The states of the pipeline, and the one function that leads from each to the next. No GTK.
 *
 *     empty → scene → figure → picture → resting → extras → done
 *               └────────┴→ cancelled, failed
 *
 * A request goes back to the first thing that it puts out of date. */
#pragma once

#include <stdbool.h>

typedef enum {
    TS_PIPELINE_EMPTY,     /* nothing has been asked for */
    TS_PIPELINE_SCENE,     /* making the scene; figures of the last one may still come */
    TS_PIPELINE_FIGURE,    /* computing the figure, after a preview if it is slow */
    TS_PIPELINE_PICTURE,   /* painting it */
    TS_PIPELINE_RESTING,   /* the picture is finished, but a drag may go on */
    TS_PIPELINE_EXTRAS,    /* sharp zoom, the bits needed, the rest of a volume */
    TS_PIPELINE_DONE,      /* nothing is left to do */
    TS_PIPELINE_CANCELLED, /* these two compute nothing, but still paint what there is */
    TS_PIPELINE_FAILED,
    TS_N_PIPELINE_STATES
} TsPipelineState;

typedef enum {
    TS_EVENT_NEW_FIELDS, /* a request that needs computing */
    TS_EVENT_NEW_LOOK,   /* a request that differs only in camera, decoration or size */
    TS_EVENT_PROGRESS,   /* a job or a wait has ended */
    TS_EVENT_FAILURE,
    TS_EVENT_CANCEL,
    TS_EVENT_RESUME,
    TS_N_PIPELINE_EVENTS
} TsPipelineEvent;

/* What the pipeline has of the last request. */
typedef struct {
    bool scene, figure, picture, rest, extras;
} TsReady;

TsPipelineState ts_pipeline_transition(TsPipelineState state, TsPipelineEvent event, TsReady ready);

static inline bool ts_pipeline_state_is_stopped(TsPipelineState state)
{
    return state == TS_PIPELINE_CANCELLED || state == TS_PIPELINE_FAILED;
}
