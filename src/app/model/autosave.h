/* A copy of unsaved work that outlives a crash. No GTK.
 *
 * An autosave is a document and a note with its title, in the user's state folder. Its window holds
 * a lock on the note, and the system drops the lock however the process ends. So an autosave whose
 * lock can be taken was left behind. */
#pragma once

#include "app/model/origin.h"

typedef struct TsAutosave TsAutosave;

/* Makes no file until the first write. `failed` is told, once, if autosaves cannot be written. */
TsAutosave *ts_autosave_new(void (*failed)(const GError *error, void *data), void *data);

/* Leaves the files, which become an autosave left behind. */
void ts_autosave_free(TsAutosave *autosave);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsAutosave, ts_autosave_free)

/* Both work in the background, in order. Writing takes the document. */
void ts_autosave_write(TsAutosave *autosave, TsDocument *document, const char *title);
void ts_autosave_remove(TsAutosave *autosave);

bool ts_autosave_busy(const TsAutosave *autosave);

/* The newest autosave left behind, now locked, or NULL. */
TsAutosave *ts_autosave_find_abandoned(void);

/* Of an abandoned autosave. */
const TsOrigin *ts_autosave_origin(const TsAutosave *autosave);

/* Makes `autosave` the owner of the abandoned one's files, in place of its own. */
void ts_autosave_adopt(TsAutosave *autosave, TsAutosave *abandoned);
