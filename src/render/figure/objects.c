#include "render/figure/objects.h"

#include <stdlib.h>

static int compare_places(const void *a, const void *b)
{
    uint32_t first = ((const TsPlace *)a)->label, second = ((const TsPlace *)b)->label;
    return (first > second) - (first < second);
}

TsCensus *ts_census_new(const TsResult *result)
{
    TsCensus *census = g_atomic_rc_box_new0(TsCensus);
    GArray *places = census->places = g_array_new(FALSE, FALSE, sizeof(TsPlace));
    const double *labels = result->fields[TS_FIELD_LABEL], *exact = result->fields[TS_FIELD_EXACT];
    const double *thickness = result->fields[TS_FIELD_THICKNESS];
    g_autoptr(GHashTable) numbers = g_hash_table_new(NULL, NULL); /* label to 1 + index */
    TsPlace *place = NULL;
    for (size_t i = 0, count = labels ? ts_grid_count(&result->grid) : 0; i < count; i++) {
        uint32_t label = (uint32_t)labels[i];
        if (label == 0)
            continue;
        if (!place || place->label != label) {
            guint number = GPOINTER_TO_UINT(g_hash_table_lookup(numbers, GUINT_TO_POINTER(label)));
            if (number == 0) {
                number = g_array_append_vals(places, &(TsPlace){label, .depth = -1}, 1)->len;
                g_hash_table_insert(numbers, GUINT_TO_POINTER(label), GUINT_TO_POINTER(number));
            }
            place = &g_array_index(places, TsPlace, number - 1);
        }
        if (exact[i] > place->depth) {
            place->depth = exact[i];
            ts_grid_position(&result->grid, i, place->position);
        }
        if (thickness)
            census->thickest = MAX(census->thickest, thickness[i]);
    }
    g_array_sort(places, compare_places);
    return census;
}

const TsPlace *ts_census_find(const TsCensus *census, uint32_t label)
{
    const GArray *places = census->places;
    return places->len == 0 ? NULL
                            : bsearch(&(TsPlace){.label = label}, places->data, places->len,
                                      sizeof(TsPlace), compare_places);
}

static void clear_census(void *data)
{
    g_array_unref(((TsCensus *)data)->places);
}

void ts_census_unref(TsCensus *census)
{
    if (census)
        g_atomic_rc_box_release_full(census, clear_census);
}

TsCentrelines *ts_centrelines_new(TsScene *scene, const TsSettings *settings, TsTask *task,
                                  GError **error)
{
    TsCentrelines made = {settings->pruning, ts_scene_centrelines(scene, settings, task, error)};
    return made.curves ? g_atomic_rc_box_dup(sizeof made, &made) : NULL;
}

static void clear_centrelines(void *data)
{
    ts_curves_free(((TsCentrelines *)data)->curves);
}

void ts_centrelines_unref(TsCentrelines *centrelines)
{
    if (centrelines)
        g_atomic_rc_box_release_full(centrelines, clear_centrelines);
}
