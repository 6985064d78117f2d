/* Measures a scene's objects in the background, for the window's table. No GTK. */
#pragma once

#include "core/fields/objects.h"

typedef struct TsMeasurer TsMeasurer;

/* `changed` is called when measuring has ended. */
TsMeasurer *ts_measurer_new(void (*changed)(void *data), void *data);
void ts_measurer_free(TsMeasurer *measurer);

/* Does nothing if this has been asked already. The last table stays until the new one comes. */
void ts_measurer_ask(TsMeasurer *measurer, TsScene *scene, const TsSettings *settings);

/* Stops the work under way, which the next request then starts again. */
void ts_measurer_stop(TsMeasurer *measurer);

/* The same, and it drops the table. */
void ts_measurer_clear(TsMeasurer *measurer);

bool ts_measurer_busy(const TsMeasurer *measurer);

/* Borrowed. Either may be NULL; there is a problem only in place of a table. */
TsMeasures *ts_measurer_table(const TsMeasurer *measurer);
const char *ts_measurer_problem(const TsMeasurer *measurer);
