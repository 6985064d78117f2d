#include "core/objects/labels.h"

#include <math.h>
#include <string.h>

#include "core/base/limit.h"
#include "core/geometry/outline.h"
#include "core/objects/borders.h"

#define MOST_LISTED 60 /* labels or runs of them, in a message */

int ts_labels_compare(const void *a, const void *b)
{
    uint32_t first = *(const uint32_t *)a, second = *(const uint32_t *)b;
    return (first > second) - (first < second);
}

GArray *ts_labels_present(const TsShape *shape)
{
    GArray *present = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    const uint32_t *labels = shape->labels;
    size_t width = shape->lattice.n[0], count = labels ? ts_grid_count(&shape->lattice) : 0;
    for (size_t i = 0; i < count; i++)
        if (labels[i] && (i == 0 || labels[i] != labels[i - 1]) &&
            (i < width || labels[i] != labels[i - width]) &&
            g_hash_table_add(seen, GUINT_TO_POINTER(labels[i])))
            g_array_append_val(present, labels[i]);
    g_array_sort(present, ts_labels_compare);
    return present;
}

/* The one value but 0 that the pixels have; or 0 if they have several. */
static uint32_t only_label(const TsShape *shape)
{
    const uint32_t *labels = shape->labels;
    uint32_t any = 0, all = UINT32_MAX;
    for (size_t i = 0, count = ts_grid_count(&shape->lattice); i < count && !(any & ~all);) {
        for (size_t end = MIN(i + 4096, count); i < end; i++) {
            any |= labels[i];
            all &= labels[i] ? labels[i] : UINT32_MAX;
        }
    }
    return any == all ? any : 0;
}

/* Masks are saved with 1 or with white. A lone label of another value keeps its number. */
static bool is_plain_mask(const TsShape *shape)
{
    uint32_t label = only_label(shape);
    return label == 1 || label == UINT8_MAX || label == UINT16_MAX;
}

static bool rows_touch(const uint32_t *row, const uint32_t *other, int width)
{
    bool touch = false;
    for (int i = 0; i < width; i++)
        touch |= (row[i] != other[i]) & (row[i] != 0) & (other[i] != 0);
    return touch;
}

/* Whether two labels are neighbours, across a corner too. */
static bool labels_touch(const TsShape *shape)
{
    const TsGrid *lattice = &shape->lattice;
    const int *n = lattice->n;
    if (!shape->labels || only_label(shape))
        return false;
    for (int row = 0; row < n[1] * n[2]; row++) {
        for (int way = 14; way < 27; way++) {
            int x = way % 3 - 1, j = row % n[1] + way / 3 % 3 - 1, k = row / n[1] + way / 9 - 1;
            if (j >= 0 && j < n[1] && k < n[2] &&
                rows_touch(shape->labels + (size_t)row * n[0] + (x < 0),
                           shape->labels + ts_grid_index(lattice, x > 0, j, k), n[0] - abs(x)))
                return true;
        }
    }
    return false;
}

void ts_labels_doubt(const TsShape *shape, const TsSettings *settings, GPtrArray *notices)
{
    if (!settings->labels.given && settings->labels.mode == TS_LABELS_MERGE && labels_touch(shape))
        ts_notices_add(notices, (TsRemedy){"labels", "separate", _("Keep them apart")},
                       _("Labels that touch were merged into one shape."));
}

static bool refuse_fractions(GError **error)
{
    return ts_fail(
        error, TS_ERROR_INVALID,
        _("The pixel values are not whole numbers, so they are not labels. Choose a level "
          "with --threshold."));
}

bool ts_labels_check_separable(const TsShape *shape, GError **error)
{
    if (shape->fractional)
        return refuse_fractions(error);
    return shape->frame.layers < 2 ||
           ts_fail(error, TS_ERROR_INVALID,
                   _("The segments lie in %d layers and may overlap, but a node holds one label. "
                     "Choose a layer with --channel, from 0 to %d."),
                   shape->frame.layers, shape->frame.layers - 1);
}

bool ts_labels_are_objects(const TsShape *shape, const TsSettings *settings)
{
    return settings->labels.mode == TS_LABELS_SEPARATE && shape->labels &&
           (settings->labels.given ||
            (ts_labels_check_separable(shape, NULL) && !is_plain_mask(shape)));
}

/* "1, 2, 5 to 9". */
static char *list_labels(const GArray *present)
{
    const uint32_t *labels = (const uint32_t *)(void *)present->data;
    GString *text = g_string_new(NULL);
    guint i = 0;
    for (int listed = 0; i < present->len && listed < MOST_LISTED; listed++, i++) {
        guint last = i;
        while (last + 1 < present->len && labels[last + 1] == labels[last] + 1)
            last++;
        g_string_append(text, i ? ", " : "");
        if (last - i < 5) {
            g_string_append_printf(text, "%u", labels[i]);
        } else {
            g_string_append_printf(text, _("%u to %u"), labels[i], labels[last]);
            i = last;
        }
    }
    if (i < present->len)
        g_string_append_printf(text, _(" and %u more, up to %u"), present->len - i,
                               labels[present->len - 1]);
    return g_string_free(text, FALSE);
}

static bool check_chosen(const TsShape *shape, const TsLabelChoice *choice, GError **error)
{
    if (shape->fractional)
        return refuse_fractions(error);
    if (!shape->labels)
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The input is not a label image, so --labels has none to choose from."));
    if (!ts_labels_check_separable(shape, error))
        return false;
    g_autoptr(GArray) present = ts_labels_present(shape);
    for (int i = 0; i < choice->count; i++) {
        if (g_array_binary_search(present, &choice->chosen[i], ts_labels_compare, NULL))
            continue;
        g_autofree char *list = list_labels(present);
        return ts_fail(error, TS_ERROR_INVALID, _("There is no label %u. The labels are %s."),
                       choice->chosen[i], list);
    }
    return true;
}

static TsShape *keep_chosen(const TsShape *shape, TsLabelChoice choice, TsTask *task,
                            GError **error)
{
    size_t count = ts_grid_count(&shape->lattice);
    g_autofree uint32_t *labels =
        check_chosen(shape, &choice, error) ? ts_alloc(count, sizeof *labels, error) : NULL;
    float *levels = labels ? ts_alloc(count, sizeof *levels, error) : NULL;
    if (!levels)
        return NULL;
    qsort(choice.chosen, choice.count, sizeof *choice.chosen, ts_labels_compare);
    bool kept = false;
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || shape->labels[i] != shape->labels[i - 1])
            kept = bsearch(&shape->labels[i], choice.chosen, choice.count, sizeof *choice.chosen,
                           ts_labels_compare);
        labels[i] = kept ? shape->labels[i] : 0;
        levels[i] = kept ? 1 : -1;
    }
    TsShape *chosen = ts_shape_from_levels(&shape->lattice, levels, &shape->frame, task, error);
    if (chosen)
        chosen->labels = g_steal_pointer(&labels);
    return chosen;
}

static bool part(TsShape *shape, G_GNUC_UNUSED bool *same, TsTask *task, GError **error)
{
    shape->separate = true;
    return ts_borders_trace(shape, task, error);
}

TsShape *ts_labels_apply(TsShape *shape, const TsSettings *settings, TsTask *task, GError **error)
{
    const TsLabelChoice *choice = &settings->labels;
    TsShape *given = ts_shape_given(shape);
    if (choice->mode == TS_LABELS_CHOSEN) {
        g_autoptr(TsShape) chosen = keep_chosen(given, *choice, task, error);
        return chosen ? ts_shape_outlined(chosen, settings, task, error) : NULL;
    }
    if (choice->mode == TS_LABELS_SEPARATE && choice->given &&
        !ts_labels_check_separable(given, error))
        return NULL;
    if (!ts_labels_are_objects(given, settings) || !labels_touch(given))
        return ts_shape_outlined(given, settings, task, error);
    bool open = settings->open_border && given->meets_border;
    return ts_shape_derive(given, open ? TS_DERIVED_SEPARATE_OPEN : TS_DERIVED_SEPARATE, part, task,
                           error);
}
