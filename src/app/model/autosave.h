/* A copy of unsaved work that outlives a crash. No GTK.
 *
 * A draft is a document and a note with its title, in the user's state folder. Its window holds a
 * lock on the note, and the system drops the lock however the process ends. So a draft whose lock
 * can be taken was left behind. */
#pragma once

#include "app/model/origin.h"

typedef struct TsDraft TsDraft;

/* Makes no file until the first write. `failed` is told, once, if drafts cannot be written. */
TsDraft *ts_draft_new(void (*failed)(const GError *error, void *data), void *data);

/* Leaves the files, which become a draft left behind. */
void ts_draft_free(TsDraft *draft);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsDraft, ts_draft_free)

/* Both work in the background, in order. Writing takes the document. */
void ts_draft_write(TsDraft *draft, TsDocument *document, const char *title);
void ts_draft_remove(TsDraft *draft);

bool ts_draft_busy(const TsDraft *draft);

/* The newest draft left behind, now locked, or NULL. */
TsDraft *ts_draft_find_abandoned(void);

/* Of an abandoned draft. */
const TsOrigin *ts_draft_origin(const TsDraft *draft);

/* Makes `draft` the owner of the abandoned one's files, in place of its own. */
void ts_draft_adopt(TsDraft *draft, TsDraft *abandoned);
