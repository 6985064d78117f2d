/* The tool that places the starts and the goal of a geodesic. They are settings, not curves. */
#include <string.h>

#include "app/edit/tool.h"

#define REACH 12.0 /* in screen pixels */

/* As the map shows it: a point of a volume is drawn on every slice. */
static double pixels_to(const TsPointer *pointer, const double at[3])
{
    return ts_point_distance(pointer->at, (TsPoint){at[pointer->axes[0]], at[pointer->axes[1]]}) /
           pointer->pixel;
}

static int nearest_start(const TsStarts *from, const TsPointer *pointer)
{
    int nearest = 0;

    for (int i = 1; i < from->count; i++)
        if (pixels_to(pointer, from->at[i]) < pixels_to(pointer, from->at[nearest]))
            nearest = i;
    return nearest;
}

static bool is_on_goal(const TsSettings *settings, const TsPointer *pointer)
{
    return settings->to.dim > 0 && pixels_to(pointer, settings->to.at) <= REACH;
}

/* The start under the pointer, or −1. The goal wins a tie, so that the two can be parted. */
static int start_under(const TsSettings *settings, const TsPointer *pointer)
{
    int start = nearest_start(&settings->from, pointer);
    double distance =
        settings->from.count ? pixels_to(pointer, settings->from.at[start]) : INFINITY;
    bool goal_nearer =
        is_on_goal(settings, pointer) && pixels_to(pointer, settings->to.at) <= distance;

    return distance <= REACH && !goal_nearer ? start : -1;
}

/* To a tenth of a pixel or so, since the sidebar and the command line show every digit. */
static void move(TsTools *tools, const TsPointer *pointer)
{
    TsSettings *settings = tools->settings;
    const TsShape *base = tools->editor->document->base;
    int start = tools->ends.start, dim = base ? base->dim : 2;
    double scale = pow(10, MAX(ceil(0.5 - log10(pointer->pixel)), 0));

    if (start >= settings->from.count)
        return;
    double *at = start < 0 ? settings->to.at : settings->from.at[start];
    *(start < 0 ? &settings->to.dim : &settings->from.dim) = dim;
    for (int axis = 0; axis < 3; axis++)
        at[axis] = axis < dim ? round(pointer->position[axis] * scale) / scale + 0.0 : 0;
}

static void take_back(TsTools *tools)
{
    tools->settings->from = tools->ends.from;
    tools->settings->to = tools->ends.to;
}

static void remove_start(TsStarts *from, int start)
{
    from->count--;
    memmove(from->at + start, from->at + start + 1, (from->count - start) * sizeof *from->at);
    memset(from->at[from->count], 0, sizeof *from->at);
}

static bool press(TsTools *tools, const TsPointer *pointer)
{
    TsSettings *settings = tools->settings;
    TsStarts *from = &settings->from;
    bool twice = pointer->clicks == 2 && tools->ends.known;

    /* Its first click has moved the goal, which was not meant. */
    if (twice)
        take_back(tools);
    int start = start_under(settings, pointer);
    bool on_end = start >= 0 || (!pointer->shift && is_on_goal(settings, pointer));
    tools->ends = (TsEndsGrip){true, start, *from, settings->to};
    if (twice && start >= 0 && from->count > 1) {
        remove_start(from, start);
        tools->ends.start = TS_MAX_STARTS;
    }
    if (on_end)
        return true;
    if (from->count == 0 || (twice && from->count < TS_MAX_STARTS))
        tools->ends.start = from->count++;
    else if (pointer->shift)
        tools->ends.start = nearest_start(from, pointer);
    move(tools, pointer);
    return true;
}

static const char *cursor(const TsTools *tools, const TsPointer *pointer)
{
    if (tools->pressed)
        return "grabbing";
    return start_under(tools->settings, pointer) >= 0 || is_on_goal(tools->settings, pointer)
               ? "grab"
               : "crosshair";
}

const TsToolInfo ts_ends_tool = {"ends",
                                 N_("Start and Goal"),
                                 N_("Drag either, or click to put the goal and Shift+click the "
                                    "start. Double-click to add a start. The pen draws walls."),
                                 .key = "g",
                                 .shows = TS_SHOWS_GEODESIC,
                                 .hidden = true,
                                 .press = press,
                                 .move = move,
                                 .take_back = take_back,
                                 .cursor = cursor};
