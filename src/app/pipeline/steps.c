#include "app/pipeline/steps.h"

#define STAND_IN_RADIUS 0.25

/* A triangle in the middle of the frame. */
static TsShape *stand_in(const TsFrame *frame, GError **error)
{
    g_autoptr(TsLines) lines = ts_lines_new();
    double x = (frame->low[0] + frame->high[0]) / 2, y = (frame->low[1] + frame->high[1]) / 2;
    double radius = frame->has_extent ? STAND_IN_RADIUS * MIN(frame->high[0] - frame->low[0],
                                                              frame->high[1] - frame->low[1])
                                      : 0;

    radius = radius > 0 ? radius : 1;
    ts_lines_add(lines, x - radius, y - radius);
    ts_lines_add(lines, x + radius, y - radius);
    ts_lines_add(lines, x, y + radius);
    ts_lines_end(lines, true);
    return ts_shape_from_lines(NULL, lines, NULL, 0, frame, error);
}

void ts_scene_stage_run(void *data, TsTask *task, GError **error)
{
    TsSceneStage *stage = data;

    stage->blank = ts_document_is_blank(stage->document);
    if (stage->blank && !stage->shape) {
        stage->shape = stand_in(&stage->document->frame, error);
        if (!stage->shape)
            return;
    }
    stage->scene = ts_document_to_scene(stage->document, stage->shape, task, error);
}

void ts_scene_stage_free(void *data)
{
    TsSceneStage *stage = data;

    ts_document_free(stage->document);
    ts_shape_unref(stage->shape);
    g_clear_pointer(&stage->scene, ts_scene_unref);
    g_free(stage);
}

TsFigureStage *ts_figure_stage_new(const TsFigureStage *request)
{
    TsFigureStage *stage = g_rc_box_new(TsFigureStage);

    *stage = *request;
    ts_scene_ref(stage->scene);
    if (stage->previous)
        ts_figure_ref(stage->previous);
    stage->figure = NULL;
    return stage;
}

void ts_figure_stage_run(void *data, TsTask *task, GError **error)
{
    TsFigureStage *stage = data;
    g_autoptr(TsFigure) previous = g_steal_pointer(&stage->previous);
    gint64 start = g_get_monotonic_time();

    switch (stage->kind) {
    case TS_STAGE_FULL:
        stage->figure =
            ts_figure_new(stage->scene, &stage->settings, &stage->style, previous, task, error);
        break;
    case TS_STAGE_PREVIEW:
        stage->figure = ts_figure_new_preview(stage->scene, &stage->settings, &stage->style,
                                              previous, task, error);
        break;
    case TS_STAGE_DETAIL:
        stage->figure = ts_figure_new_detail(previous, &stage->style, stage->width, stage->height,
                                             stage->scale, task, error);
        break;
    case TS_STAGE_BITS:
        stage->bits_needed = ts_result_bits_needed(ts_figure_result(previous), task);
        break;
    }
    stage->elapsed_ms = (g_get_monotonic_time() - start) / 1e3;
}

TsFigureStage *ts_figure_stage_ref(TsFigureStage *stage)
{
    return g_rc_box_acquire(stage);
}

static void figure_stage_clear(void *data)
{
    TsFigureStage *stage = data;

    ts_scene_unref(stage->scene);
    g_clear_pointer(&stage->previous, ts_figure_unref);
    g_clear_pointer(&stage->figure, ts_figure_unref);
}

void ts_figure_stage_unref(void *stage)
{
    g_rc_box_release_full(stage, figure_stage_clear);
}
