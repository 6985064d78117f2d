/* A tool is one descriptor, whose functions turn presses, moves and releases in the shape's
 * coordinates into changes, and one row in tools.c. The mouse and the keyboard both drive it. */
#pragma once

#include "app/edit/hit.h"
#include "render/render.h"

#define TS_DRAG_THRESHOLD 3.0 /* in screen pixels */

typedef enum {
    TS_TOOL_PAN,
    TS_TOOL_SELECT,
    TS_TOOL_PEN,
    TS_TOOL_FREEHAND,
    TS_TOOL_ELLIPSE,
    TS_TOOL_RECTANGLE,
    TS_TOOL_TEXT,
    TS_TOOL_POINT,
    TS_TOOL_PROFILE,
    TS_TOOL_ENDS,
    TS_N_TOOLS
} TsTool;

/* What a press of the select tool has taken hold of. */
typedef enum {
    TS_GRIP_NOTHING, /* so a drag is a rubber band */
    TS_GRIP_VERTEX,
    TS_GRIP_CURVES,
    TS_GRIP_HANDLE,
} TsGripKind;

typedef struct {
    TsGripKind kind;
    int path; /* under the pointer, or −1 */
    bool was_selected;
    TsHandle handle;
    TsBounds bounds; /* of the selection */
} TsGrip;

/* What a press of the tool for the start and the goal has taken, and where they were before it. */
typedef struct {
    bool known;
    int start; /* its index, or −1 for the goal */
    TsStarts from;
    TsGoal to;
} TsEndsGrip;

/* Zero-initialise it, and set the first three. */
typedef struct {
    TsEditor *editor;
    TsStyle *style; /* these two are for tools that place something other than curves */
    TsSettings *settings;

    TsTool tool;
    bool smooth_pen;

    /* Read only. */
    bool pressed, moved;
    bool extending; /* the pen adds to the selected path */
    TsPointer start;
    TsPoint last;
    TsGrip grip;
    TsEndsGrip ends;
    bool has_caret;
    TsPoint caret;    /* where the text's baseline begins */
    guint text_state; /* the editor's, while its last step is that text; else 0 */
} TsTools;

typedef struct {
    const char *name;         /* its icon is tool-NAME-symbolic */
    const char *title, *hint; /* marked for translation */
    const char *key;
    bool edits;        /* curves, so it shows them and needs a flat shape */
    bool draws_curves; /* one at a time, which may be walls */
    bool clicks;       /* Space is a whole click, and not the start of a drag */

    /* If it has these TS_SHOWS_ flags, it and a view that shows them come and go together. */
    unsigned shows;
    bool hidden; /* in other views */

    /* Any may be NULL. Without `press` a drag pans, as it does if that returns false. `move` comes
     * once the pointer has left the place of the press, with `moved` still false the first time. */
    bool (*press)(TsTools *tools, const TsPointer *pointer);
    void (*move)(TsTools *tools, const TsPointer *pointer);
    void (*release)(TsTools *tools, const TsPointer *pointer);
    void (*take_back)(TsTools *tools); /* what a drag did to other things than curves */
    const char *(*cursor)(const TsTools *tools, const TsPointer *pointer); /* else a crosshair */
} TsToolInfo;

extern const TsToolInfo ts_select_tool, ts_pen_tool, ts_freehand_tool, ts_ellipse_tool,
    ts_rectangle_tool, ts_text_tool, ts_point_tool, ts_ends_tool;

/* Whether a curve that is begun now will be a wall. */
bool ts_tools_draw_walls(const TsTools *tools);
