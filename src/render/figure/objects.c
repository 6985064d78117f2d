#include "render/figure/objects.h"

#include <math.h>
#include <stdlib.h>

static int compare_places(const void *a, const void *b)
{
    uint32_t first = ((const TsPlace *)a)->label, second = ((const TsPlace *)b)->label;
    return (first > second) - (first < second);
}

/* Roughly how far each node is from the edge of its object within the plane, by a chamfer's two
 * passes. In a slice, the true distance says nothing of the room for a number. */
static float *measure_depths(const TsResult *result, const int axes[2])
{
    const double *labels = result->fields[TS_FIELD_LABEL];
    int width = result->grid.n[axes[0]], height = result->grid.n[axes[1]];
    float across = (float)result->grid.spacing[axes[0]],
          down = (float)result->grid.spacing[axes[1]];
    const float lengths[4] = {across, hypotf(across, down), down, hypotf(across, down)};
    static const int steps[4][2] = {{1, 0}, {1, 1}, {0, 1}, {-1, 1}};
    float *depths = g_new0(float, (size_t)width *height);
    for (int way = 1; way >= -1; way -= 2) {
        for (int y = way > 0 ? 0 : height - 1; y >= 0 && y < height; y += way) {
            for (int x = way > 0 ? 0 : width - 1; x >= 0 && x < width; x += way) {
                size_t node = (size_t)y * width + x;
                if (labels[node] == 0)
                    continue;
                float depth = way > 0 ? INFINITY : depths[node];
                for (int s = 0; s < 4; s++) {
                    int i = x - way * steps[s][0], j = y - way * steps[s][1];
                    size_t other = (size_t)j * width + i;
                    bool within = i >= 0 && i < width && j >= 0 && j < height &&
                                  labels[other] == labels[node];
                    depth = fminf(depth, within ? depths[other] + lengths[s] : lengths[s] / 2);
                }
                depths[node] = depth;
            }
        }
    }
    return depths;
}

TsCensus *ts_census_new(const TsResult *result, const int axes[2])
{
    TsCensus *census = g_atomic_rc_box_new0(TsCensus);
    GArray *places = census->places = g_array_new(FALSE, FALSE, sizeof(TsPlace));
    const double *labels = result->fields[TS_FIELD_LABEL];
    g_autofree float *depths = labels ? measure_depths(result, axes) : NULL;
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
        if (depths[i] > place->depth) {
            place->depth = depths[i];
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
