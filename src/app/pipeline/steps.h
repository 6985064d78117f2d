/* The steps from a document to a figure, each the work of one background job. No GTK. */
#pragma once

#include "app/pipeline/changes.h"

typedef struct {
    TsDocument *document; /* with the settings */
    TsShape *shape;       /* the document's, if it is known already */
    guint opening, revision;

    TsScene *scene;
    bool blank; /* the scene is of a stand-in, which gives an empty sheet its layout */
} TsSceneStage;

void ts_scene_stage_run(void *stage, TsTask *task, GError **error);
void ts_scene_stage_free(void *stage);

typedef enum {
    TS_STAGE_FULL,
    TS_STAGE_PREVIEW,
    TS_STAGE_DETAIL, /* adds sharp zoom to `previous` */
    TS_STAGE_BITS,   /* finds the precision that `previous` needs */
} TsStageKind;

/* Reference-counted, because a finished stage stays as the record of what its figure is of. */
typedef struct {
    TsStageKind kind;
    guint serial; /* of the request: later ones are greater */
    TsScene *scene;
    bool blank;
    TsSettings settings;
    TsStyle style;
    double width, height, scale;
    TsFigure *previous;

    TsFigure *figure;
    int bits_needed;
    double elapsed_ms;
} TsFigureStage;

/* Copies the request, and takes references to its scene and previous figure. */
TsFigureStage *ts_figure_stage_new(const TsFigureStage *request);
void ts_figure_stage_run(void *stage, TsTask *task, GError **error);
TsFigureStage *ts_figure_stage_ref(TsFigureStage *stage);
void ts_figure_stage_unref(void *stage);
