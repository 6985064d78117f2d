#include "app/widgets/measure-rows.h"

#include <math.h>

typedef struct {
    double key;
    const TsMeasure *row;
} Entry;

struct _TsMeasureRows {
    GObject parent;
    TsMeasures *measures;
    GArray *entries;
    const TsMeasureColumn *key;
    bool descending;
};

static GType item_type(GListModel *model G_GNUC_UNUSED)
{
    return G_TYPE_OBJECT;
}

static guint count_items(GListModel *model)
{
    return TS_MEASURE_ROWS(model)->entries->len;
}

static void *new_item(GListModel *model, guint place)
{
    return place < count_items(model) ? g_object_new(G_TYPE_OBJECT, NULL) : NULL;
}

static void list_init(GListModelInterface *list)
{
    list->get_item_type = item_type;
    list->get_n_items = count_items;
    list->get_item = new_item;
}

G_DEFINE_FINAL_TYPE_WITH_CODE(TsMeasureRows, ts_measure_rows, G_TYPE_OBJECT,
                              G_IMPLEMENT_INTERFACE(G_TYPE_LIST_MODEL, list_init))

static int compare_entries(const void *first, const void *second)
{
    const Entry *a = first, *b = second;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key)
                            : (a->row > b->row) - (a->row < b->row);
}

void ts_measure_rows_sort(TsMeasureRows *rows, const TsMeasureColumn *key, bool descending)
{
    rows->key = key;
    rows->descending = descending;
    for (guint i = 0; rows->measures && i < rows->entries->len; i++) {
        const TsMeasure *row = &rows->measures->rows[i];
        double value = ts_measure_value(row, key);
        g_array_index(rows->entries, Entry, i) = (Entry){isnan(value) ? INFINITY
                                                         : descending ? -value
                                                                      : value,
                                                         row};
    }
    g_array_sort(rows->entries, compare_entries);
}

void ts_measure_rows_set(TsMeasureRows *rows, TsMeasures *measures)
{
    g_autoptr(TsMeasures) old = rows->measures;
    guint before = old ? (guint)old->count : 0, after = measures ? (guint)measures->count : 0;
    guint kept = MIN(before, after);

    rows->measures = measures ? ts_measures_ref(measures) : NULL;
    g_array_set_size(rows->entries, after);
    ts_measure_rows_sort(rows, rows->key, rows->descending);
    if (before != after)
        g_list_model_items_changed(G_LIST_MODEL(rows), kept, before - kept, after - kept);
}

const TsMeasures *ts_measure_rows_get(TsMeasureRows *rows)
{
    return rows->measures;
}

const TsMeasure *ts_measure_rows_at(TsMeasureRows *rows, guint place)
{
    return place < rows->entries->len ? g_array_index(rows->entries, Entry, place).row : NULL;
}

guint ts_measure_rows_find(TsMeasureRows *rows, uint32_t label)
{
    const TsMeasure *row = rows->measures ? ts_measures_find(rows->measures, label) : NULL;

    for (guint place = 0; row && place < rows->entries->len; place++)
        if (ts_measure_rows_at(rows, place) == row)
            return place;
    return G_MAXUINT;
}

static void ts_measure_rows_finalize(GObject *object)
{
    ts_measures_unref(TS_MEASURE_ROWS(object)->measures);
    g_array_unref(TS_MEASURE_ROWS(object)->entries);
    G_OBJECT_CLASS(ts_measure_rows_parent_class)->finalize(object);
}

static void ts_measure_rows_class_init(TsMeasureRowsClass *class)
{
    G_OBJECT_CLASS(class)->finalize = ts_measure_rows_finalize;
}

static void ts_measure_rows_init(TsMeasureRows *rows)
{
    rows->entries = g_array_new(FALSE, FALSE, sizeof(Entry));
    rows->key = ts_measure_columns;
}
