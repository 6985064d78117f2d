/* The commands on a selection. Each is a row of one table, and an action of the window. No GTK. */
#pragma once

#include "app/edit/editor.h"

typedef enum {
    TS_EDIT_UNDO,
    TS_EDIT_REDO,
    TS_EDIT_DELETE,
    TS_EDIT_DELETE_VERTEX,
    TS_EDIT_DELETE_CURVE,
    TS_EDIT_INSERT,
    TS_EDIT_SMOOTH,
    TS_EDIT_CLOSE,
    TS_EDIT_OPEN,
    TS_EDIT_REVERSE,
    TS_EDIT_WALL,
    TS_EDIT_NEXT_VERTEX,
    TS_EDIT_PREVIOUS_VERTEX,
    TS_EDIT_NEXT_CURVE,
    TS_EDIT_ADD_NEXT_CURVE,
    TS_EDIT_SELECT_ALL,
    TS_EDIT_DUPLICATE,
    TS_EDIT_ROTATE_LEFT,
    TS_EDIT_ROTATE_RIGHT,
    TS_EDIT_GROW,
    TS_EDIT_SHRINK,
    TS_EDIT_FLIP_ACROSS,
    TS_EDIT_FLIP_OVER,
    TS_EDIT_MOVE_LEFT,
    TS_EDIT_MOVE_RIGHT,
    TS_EDIT_MOVE_UP,
    TS_EDIT_MOVE_DOWN,
    TS_EDIT_NUDGE_LEFT,
    TS_EDIT_NUDGE_RIGHT,
    TS_EDIT_NUDGE_UP,
    TS_EDIT_NUDGE_DOWN,
    TS_N_EDITS
} TsEdit;

typedef struct {
    const char *name;
    const char *keys; /* accelerators between bars, or NULL */
    bool (*can)(const TsEditor *editor);
    void (*run)(TsEditor *editor, TsPoint by);
    TsPoint by;      /* pixels, degrees or factors */
    bool takes_back; /* in the midst of a drag, all that it does is to abandon that */
    bool always;     /* it is offered under tools that show no selection too */
    bool selects;    /* it brings the select tool along */
} TsEditInfo;

const TsEditInfo *ts_edit_info(TsEdit edit);

bool ts_editor_can(const TsEditor *editor, TsEdit edit);

/* As one step of undo. Does nothing if it cannot be done. */
void ts_editor_do(TsEditor *editor, TsEdit edit);
