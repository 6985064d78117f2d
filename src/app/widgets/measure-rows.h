/* The rows of a table of measures, in some order, as a list model. Its items are blank, and a cell
 * reads its row by place. So sorting moves only indices, and the view keeps its thousands of
 * widgets.
 */
#pragma once

#include <gio/gio.h>

#include "core/objects/measures.h"

#define TS_TYPE_MEASURE_ROWS (ts_measure_rows_get_type())
G_DECLARE_FINAL_TYPE(TsMeasureRows, ts_measure_rows, TS, MEASURE_ROWS, GObject)

/* `measures` may be NULL, for no rows. */
void ts_measure_rows_set(TsMeasureRows *rows, TsMeasures *measures);
const TsMeasures *ts_measure_rows_get(TsMeasureRows *rows);

/* Ties go by label, and missing values last. The order holds for later tables too. */
void ts_measure_rows_sort(TsMeasureRows *rows, const TsMeasureColumn *key, bool descending);

/* NULL past the last. */
const TsMeasure *ts_measure_rows_at(TsMeasureRows *rows, guint place);

/* G_MAXUINT if no row has this label. */
guint ts_measure_rows_find(TsMeasureRows *rows, uint32_t label);
