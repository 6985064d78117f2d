/* Polylines in the plane: outlines, contours and medial branches. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
    double x, y;
} TsPoint;

/* `count` points from `start`. A closed line does not repeat its first point. */
typedef struct {
    guint start, count;
    bool closed;
} TsLine;

typedef struct {
    GArray *points; /* TsPoint */
    GArray *lines;  /* TsLine */
} TsLines;

TsLines *ts_lines_new(void);
void ts_lines_free(TsLines *lines);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsLines, ts_lines_free)

/* Add points, then end the line that they make. Ending an empty line does nothing. */
void ts_lines_add(TsLines *lines, double x, double y);
void ts_lines_end(TsLines *lines, bool closed);
void ts_lines_append(TsLines *lines, const TsLines *other);

/* A slit is a closed line that comes back the way it went. It is outline under every rule, and a
 * wall to a path, but unlike an open line it adds nothing to the winding number. */
void ts_lines_make_last_slit(TsLines *lines);
bool ts_lines_is_slit(const TsLines *lines, const TsLine *line);

/* A copy with the points dropped that move a line by less than `tolerance` (Douglas–Peucker). */
TsLines *ts_lines_simplify(const TsLines *lines, double tolerance);

static inline const TsLine *ts_lines_get(const TsLines *lines, guint index)
{
    return &g_array_index(lines->lines, TsLine, index);
}

static inline const TsPoint *ts_lines_points(const TsLines *lines, const TsLine *line)
{
    return &g_array_index(lines->points, TsPoint, line->start);
}
