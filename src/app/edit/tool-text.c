#include "app/edit/tool-text.h"

#include "app/edit/lettering.h"

/* Shares of what is in sight. */
#define EM 0.3
#define MARGIN 0.06
#define LEAST_ROOM 0.25

double ts_tools_text_size(const TsTools *tools)
{
    const TsSight *sight = &tools->editor->sight;
    return EM * MIN(sight->high.x - sight->low.x, sight->high.y - sight->low.y);
}

TsPoint ts_tools_caret(const TsTools *tools)
{
    const TsSight *sight = &tools->editor->sight;

    if (tools->has_caret)
        return tools->caret;
    return (TsPoint){sight->low.x + MARGIN * (sight->high.x - sight->low.x),
                     (sight->low.y + sight->high.y) / 2 +
                         copysign(ts_tools_text_size(tools) / 3, sight->step.y)};
}

bool ts_tools_type(TsTools *tools, const char *text, const char *font, GError **error)
{
    TsEditor *editor = tools->editor;
    const TsSight *sight = &editor->sight;
    g_autoptr(GPtrArray) paths = ts_paths_new();
    bool whole = ts_lettering_outline(text, font, paths, error);
    TsBounds bounds;

    if (ts_tools_typing(tools))
        ts_editor_retract(editor);
    tools->text_state = 0;
    if (!ts_paths_bounds(paths, &bounds))
        return whole;
    tools->caret = ts_tools_caret(tools);
    tools->has_caret = true;

    /* A long text shrinks, to stay in sight. */
    double width = sight->high.x - sight->low.x;
    double room = MAX(sight->high.x - MARGIN * width - tools->caret.x, LEAST_ROOM * width);
    double size = MIN(ts_tools_text_size(tools), room / MAX(bounds.high.x, 1e-3));
    cairo_matrix_t place = {size,          0, 0, copysign(size, sight->step.y), tools->caret.x,
                            tools->caret.y};
    for (guint i = 0; i < paths->len; i++)
        ts_path_transform(paths->pdata[i], &place);
    ts_editor_add_paths(editor, paths);
    ts_editor_commit(editor);
    tools->text_state = editor->state;
    return whole;
}

static void put_caret(TsTools *tools, const TsPointer *pointer)
{
    tools->has_caret = true;
    tools->caret = pointer->at;
    tools->text_state = 0;
    ts_editor_select(tools->editor, TS_NO_SELECTION);
}

static bool press(TsTools *tools, const TsPointer *pointer)
{
    put_caret(tools, pointer);
    return true;
}

static const char *cursor(const TsTools *tools G_GNUC_UNUSED,
                          const TsPointer *pointer G_GNUC_UNUSED)
{
    return "text";
}

const TsToolInfo ts_text_tool = {
    "text",
    N_("Text"),
    N_("Click where the text begins, and type. Press Enter to move and scale it."),
    .key = "a",
    .edits = true,
    .clicks = true,
    .press = press,
    .move = put_caret,
    .cursor = cursor};
