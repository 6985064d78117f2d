/* The table of tools, and the calls that drive whichever is in use. No GTK. */
#pragma once

#include "app/edit/edits.h"
#include "app/edit/tool.h"

const TsToolInfo *ts_tool_info(TsTool tool);

/* The tool that comes with a view, or TS_TOOL_PAN. */
TsTool ts_tool_of_view(TsView view);

/* A view in which the tool works: `current`, if that will do. */
TsView ts_view_for_tool(TsTool tool, TsView current);

/* False if the tool has no use for a press here, so that the drag may pan instead. */
bool ts_tools_press(TsTools *tools, const TsPointer *pointer);
void ts_tools_move(TsTools *tools, const TsPointer *pointer);
void ts_tools_release(TsTools *tools, const TsPointer *pointer);

/* Selects the vertex or curve under the pointer, whatever the tool. With nothing there, only the
 * select tool lets go of the selection. */
void ts_tools_select(TsTools *tools, const TsPointer *pointer);

/* The CSS name of the cursor to show. */
const char *ts_tools_cursor(const TsTools *tools, const TsPointer *pointer);

/* Takes back a drag in progress, and ends the pen's curve and the text. */
void ts_tools_finish(TsTools *tools);

/* Runs a command. The pen carries on afterwards if its curve is still open. */
void ts_tools_edit(TsTools *tools, TsEdit edit);
