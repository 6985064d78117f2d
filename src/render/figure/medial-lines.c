#include "render/figure/medial-lines.h"

#define SMOOTHING_PASSES 8

static void medial_clear(void *data)
{
    TsMedial *medial = data;
    ts_result_unref(medial->mask);
    g_clear_pointer(&medial->lines, ts_lines_free);
    g_clear_pointer(&medial->radii, g_array_unref);
}

/* Irons out the steps from node to node. The ends stay, so the branches still meet. */
static void smooth_branches(TsLines *lines)
{
    for (guint l = 0; l < lines->lines->len; l++) {
        const TsLine *line = ts_lines_get(lines, l);
        TsPoint *points = &g_array_index(lines->points, TsPoint, line->start);
        for (int pass = 0; pass < SMOOTHING_PASSES; pass++) {
            TsPoint before = points[0];
            for (guint i = 1; i + 1 < line->count; i++) {
                TsPoint here = points[i];
                points[i].x = (before.x + 2 * here.x + points[i + 1].x) / 4;
                points[i].y = (before.y + 2 * here.y + points[i + 1].y) / 4;
                before = here;
            }
        }
    }
}

TsMedial *ts_medial_new(TsScene *nodes, double pruning, TsTask *task, GError **error)
{
    TsSettings settings = ts_settings_default();
    settings.pruning = pruning;
    TsResult *mask = ts_scene_compute(nodes, &settings, TS_FIELD_BIT(TS_FIELD_MEDIAL), task, error);
    if (!mask)
        return NULL;
    TsMedial *medial = g_atomic_rc_box_new0(TsMedial);
    medial->pruning = settings.pruning;
    medial->mask = mask;
    if (mask->grid.dim == 2) {
        medial->lines = ts_result_medial_lines(mask, &medial->radii);
        smooth_branches(medial->lines);
    }
    return medial;
}

void ts_medial_unref(TsMedial *medial)
{
    if (medial)
        g_atomic_rc_box_release_full(medial, medial_clear);
}
