/* The drawing tools: presses, moves and releases in the shape's coordinates become edits. The mouse
 * and the keyboard both drive them. No GTK. */
#pragma once

#include "app/edit/editor.h"

typedef enum {
    TS_TOOL_PAN,
    TS_TOOL_SELECT,
    TS_TOOL_PEN,
    TS_TOOL_FREEHAND,
    TS_TOOL_ELLIPSE,
    TS_TOOL_RECTANGLE,
    TS_TOOL_POINT,
    TS_TOOL_PROFILE,
    TS_N_TOOLS
} TsTool;

typedef struct {
    const char *name;
    const char *title, *hint; /* marked for translation */
    bool edits;
} TsToolInfo;

const TsToolInfo *ts_tool_info(TsTool tool);

typedef struct {
    TsPoint at;
    double pixel; /* the length of a screen pixel there */
    int clicks;
    bool shift;
} TsPointer;

/* Zero-initialise it, and set `editor`. */
typedef struct {
    TsEditor *editor;
    TsTool tool;
    bool smooth_pen;

    bool pressed;
    bool extending; /* the pen adds to the selected path */

    /* Private. */
    bool moved;
    TsPoint start, last;
} TsTools;

/* False if the tool has no use for a press here, so that the drag may pan instead. */
bool ts_tools_press(TsTools *tools, const TsPointer *pointer);
void ts_tools_move(TsTools *tools, const TsPointer *pointer);
void ts_tools_release(TsTools *tools, const TsPointer *pointer);

/* Selects the vertex or curve under the pointer, whatever the tool. With nothing there, only the
 * select tool lets go of the selection. */
void ts_tools_select(TsTools *tools, const TsPointer *pointer);

/* Takes back a drag in progress, and ends the pen's curve. */
void ts_tools_finish(TsTools *tools);

/* Runs a command. The pen carries on afterwards if its curve is still open. */
void ts_tools_edit(TsTools *tools, TsEdit edit);
