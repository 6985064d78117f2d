/* The steps from a document to a figure, each the work of one background job. No GTK. */
#pragma once

#include "io/base/document.h"
#include "render/render.h"

typedef struct {
    TsDocument *document; /* with the settings */
    TsShape *shape;       /* the document's, which is made if it is not known already */
    const char *speed;    /* interned */
    guint opening, revision;

    TsScene *scene;
    bool blank; /* the scene is of a stand-in, which gives an empty sheet its layout */
} TsSceneStep;

void ts_scene_step_run(void *step, TsTask *task, GError **error);
void ts_scene_step_free(void *step);

typedef enum {
    TS_STEP_FULL,
    TS_STEP_PREVIEW,
    TS_STEP_DETAIL, /* adds sharp zoom to `previous` */
    TS_STEP_BITS,   /* finds the precision that `previous` needs */
} TsStepKind;

/* Reference-counted, because a finished step stays as the record of what its figure is of. */
typedef struct {
    TsStepKind kind;
    guint serial; /* of the request: later ones are greater */
    TsScene *scene;
    TsImage *image; /* that the scene was cut from, or NULL */
    bool blank;
    TsSettings settings;
    TsStyle style;
    double width, height, scale;
    TsFigure *previous;

    TsFigure *figure;
    int bits_needed;
    double elapsed_ms;
} TsFigureStep;

/* Copies the request, and takes references to its scene, image and previous figure. */
TsFigureStep *ts_figure_step_new(const TsFigureStep *request);
void ts_figure_step_run(void *step, TsTask *task, GError **error);
TsFigureStep *ts_figure_step_ref(TsFigureStep *step);
void ts_figure_step_unref(void *step);

/* Puts a reference to `step`, or NULL, in place of the one in `slot`. */
void ts_figure_step_set(TsFigureStep **slot, TsFigureStep *step);
