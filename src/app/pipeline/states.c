#include "app/pipeline/states.h"

static TsPipelineState first_missing(TsReady ready)
{
    return !ready.scene     ? TS_PIPELINE_SCENE
           : !ready.figure  ? TS_PIPELINE_FIGURE
           : !ready.picture ? TS_PIPELINE_PICTURE
           : !ready.rest    ? TS_PIPELINE_RESTING
           : !ready.extras  ? TS_PIPELINE_EXTRAS
                            : TS_PIPELINE_DONE;
}

TsPipelineState ts_pipeline_transition(TsPipelineState state, TsPipelineEvent event, TsReady ready)
{
    if (event == TS_EVENT_NEW_FIELDS)
        return first_missing(ready);
    if (state == TS_PIPELINE_EMPTY)
        return state;
    if (event == TS_EVENT_FAILURE)
        return TS_PIPELINE_FAILED;
    if (event == TS_EVENT_CANCEL && (state == TS_PIPELINE_SCENE || state == TS_PIPELINE_FIGURE))
        return TS_PIPELINE_CANCELLED;
    /* Else a pan would start the very job that was cancelled, or that failed. */
    if (ts_pipeline_state_is_stopped(state) && event != TS_EVENT_RESUME)
        return state;
    return first_missing(ready);
}
