/* The text tool: a click puts the caret down, and what is typed becomes curves there. */
#pragma once

#include "app/edit/tool.h"

/* Sets the text at the caret, in place of what was typed there before, so that all of it is one
 * step of undo. `font` is as Pango describes one. An error may come with some letters drawn. */
bool ts_tools_type(TsTools *tools, const char *text, const char *font, GError **error);

/* Whether the next ts_tools_type() would replace a text. */
static inline bool ts_tools_typing(const TsTools *tools)
{
    return tools->text_state && tools->text_state == tools->editor->state;
}

/* Where text would begin, and the size of its em. */
TsPoint ts_tools_caret(const TsTools *tools);
double ts_tools_text_size(const TsTools *tools);
