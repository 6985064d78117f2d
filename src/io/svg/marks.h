/* The paths that an SVG fills or strokes, apart from its text. librsvg has no access to them, but
 * cairo's SVG surface writes them out again as plain lines and cubics with one matrix each. */
#pragma once

#include "io/svg/drawing.h"

typedef struct {
    guint first, count;   /* of its lines */
    RsvgRectangle bounds; /* of them */
    double stroke;        /* its greatest width, or 0 for none */
    bool filled;          /* and has an area */
    bool white;           /* is the colour of its fill */
    bool clipped;         /* it reaches out of a clip other than the page */
} TsMark;

typedef struct {
    TsLines *lines; /* in the drawing's units; those of a fill are closed */
    GArray *marks;  /* TsMark, from the bottom up, without a background */
} TsMarks;

void ts_marks_clear(TsMarks *marks);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TsMarks, ts_marks_clear)

/* Replaces `marks`, which starts zeroed. `sheet` is further CSS. */
bool ts_marks_record(TsMarks *marks, TsSvgDrawing *drawing, const char *sheet, GError **error);
