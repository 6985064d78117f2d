#include "app/pipeline/steps.h"

#include "app/pipeline/document-scene.h"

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

void ts_scene_step_run(void *data, TsTask *task, GError **error)
{
    TsSceneStep *step = data;

    step->blank = ts_document_is_blank(step->document);
    if (!step->shape)
        step->shape = step->blank ? stand_in(&step->document->frame, error)
                                  : ts_document_to_shape(step->document, error);
    if (!step->shape)
        return;
    step->scene = ts_document_to_scene(step->document, step->shape,
                                       step->blank ? NULL : step->speed, task, error);
}

void ts_scene_step_free(void *data)
{
    TsSceneStep *step = data;

    ts_document_free(step->document);
    ts_shape_unref(step->shape);
    g_clear_pointer(&step->scene, ts_scene_unref);
    g_free(step);
}

TsFigureStep *ts_figure_step_new(const TsFigureStep *request)
{
    TsFigureStep *step = g_rc_box_new(TsFigureStep);

    *step = *request;
    ts_scene_ref(step->scene);
    if (step->image)
        g_object_ref(step->image);
    if (step->previous)
        ts_figure_ref(step->previous);
    step->figure = NULL;
    return step;
}

void ts_figure_step_run(void *data, TsTask *task, GError **error)
{
    TsFigureStep *step = data;
    g_autoptr(TsFigure) previous = g_steal_pointer(&step->previous);
    gint64 start = g_get_monotonic_time();

    switch (step->kind) {
    case TS_STEP_FULL:
        step->figure =
            ts_figure_new(step->scene, &step->settings, &step->style, previous, task, error);
        break;
    case TS_STEP_PREVIEW:
        step->figure = ts_figure_new_preview(step->scene, &step->settings, &step->style, previous,
                                             task, error);
        break;
    case TS_STEP_DETAIL:
        step->figure = ts_figure_new_detail(previous, &step->style, step->width, step->height,
                                            step->scale, task, error);
        break;
    case TS_STEP_BITS:
        step->bits_needed = ts_result_bits_needed(ts_figure_result(previous), task);
        break;
    }
    if (step->figure && step->image) {
        g_autoptr(TsFigure) bare = step->figure;
        step->figure = ts_figure_with_image(bare, step->image);
    }
    step->elapsed_ms = (g_get_monotonic_time() - start) / 1e3;
}

TsFigureStep *ts_figure_step_ref(TsFigureStep *step)
{
    return g_rc_box_acquire(step);
}

static void figure_step_clear(void *data)
{
    TsFigureStep *step = data;

    ts_scene_unref(step->scene);
    g_clear_object(&step->image);
    g_clear_pointer(&step->previous, ts_figure_unref);
    g_clear_pointer(&step->figure, ts_figure_unref);
}

void ts_figure_step_unref(void *step)
{
    g_rc_box_release_full(step, figure_step_clear);
}

void ts_figure_step_set(TsFigureStep **slot, TsFigureStep *step)
{
    if (step)
        ts_figure_step_ref(step);
    g_clear_pointer(slot, ts_figure_step_unref);
    *slot = step;
}
