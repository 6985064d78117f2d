/* A triangle is split along the whole line of one cut, and each half by the cuts that reach it.
 * Taken in a random order, n cuts that do not cross make about n log n parts. No part is made that
 * is narrower than the tolerance, since nothing could tell which side of the cut it is on. */
#include "core/geometry/fragments.h"

#include <stdlib.h>
#include <string.h>

/* A convex part, and the cuts that may still cross it. */
typedef struct {
    double (*corners)[3];
    int n_corners;
    TsCut *cuts;
    size_t n_cuts;
} Part;

typedef struct {
    double point[3], across[3], tolerance;
} Line;

static double offset(const Line *line, const double place[3])
{
    double to[3];
    ts_subtract(place, line->point, to);
    double distance = ts_dot(to, line->across);
    return fabs(distance) > line->tolerance ? distance : 0;
}

static void cross_at(const double a[3], const double b[3], double from, double to, double out[3])
{
    for (int axis = 0; axis < 3; axis++)
        out[axis] = a[axis] + from / (from - to) * (b[axis] - a[axis]);
}

/* Finds the line of a cut, and whether the cut itself runs through the part. */
static bool divides(const Part *part, const TsCut *cut, const TsFacing *facing, Line *line)
{
    double along[3];
    ts_subtract(cut->ends[1], cut->ends[0], along);
    ts_cross(facing->normal, along, line->across);
    double length = ts_length(line->across);
    if (!(length > 1e-3 * facing->tolerance))
        return false;
    for (int axis = 0; axis < 3; axis++) {
        line->across[axis] /= length;
        line->point[axis] = cut->ends[0][axis];
    }
    line->tolerance = facing->tolerance;
    bool sides[2] = {false, false};
    double first = INFINITY, last = -INFINITY;
    for (int c = 0; c < part->n_corners; c++) {
        const double *corner = part->corners[c], *next = part->corners[(c + 1) % part->n_corners];
        double here = offset(line, corner), there = offset(line, next), place[3];
        sides[here > 0] |= here != 0;
        if (here != 0 && here * there >= 0)
            continue;
        cross_at(corner, next, here, here == 0 ? 1 : there, place);
        ts_subtract(place, line->point, place);
        first = MIN(first, ts_dot(place, along) / length);
        last = MAX(last, ts_dot(place, along) / length);
    }
    return sides[0] && sides[1] && first < length && last > 0;
}

/* What lies on one side of the line: +1 or −1. */
static Part half_of(const Part *part, const Line *line, int side)
{
    Part half = {g_malloc_n(2 * (size_t)part->n_corners, sizeof *half.corners), 0,
                 g_new(TsCut, part->n_cuts), 0};
    for (int c = 0; c < part->n_corners; c++) {
        const double *corner = part->corners[c], *next = part->corners[(c + 1) % part->n_corners];
        double here = side * offset(line, corner), there = side * offset(line, next);
        if (here >= 0)
            memcpy(half.corners[half.n_corners++], corner, sizeof *half.corners);
        if (here * there < 0)
            cross_at(corner, next, here, there, half.corners[half.n_corners++]);
    }
    for (const TsCut *cut = part->cuts; cut < part->cuts + part->n_cuts; cut++) {
        double first = side * offset(line, cut->ends[0]), last = side * offset(line, cut->ends[1]);
        if (first <= 0 && last <= 0)
            continue;
        TsCut *kept = &half.cuts[half.n_cuts++];
        *kept = *cut;
        if (first * last < 0)
            cross_at(cut->ends[0], cut->ends[1], first, last, kept->ends[last < 0]);
    }
    return half;
}

static void cut_triangle(const TsSolid *solid, size_t face, const TsContact *contacts, size_t count,
                         TsFragmentVisitor visit, void *data, TsTask *task)
{
    TsFacing facing = ts_solid_facing(solid, face);
    TsElement element = ts_solid_element(solid, face);
    Part part = {g_memdup2(element.corners, sizeof element.corners), 3, g_new0(TsCut, count),
                 count};
    guint64 random = face;
    for (size_t i = 0; i < count; i++) {
        random = random * 6364136223846793005u + 1442695040888963407u;
        size_t slot = (random >> 33) % (i + 1);
        part.cuts[i] = part.cuts[slot];
        part.cuts[slot] = contacts[i].cut;
    }
    g_autoptr(GArray) waiting = g_array_new(FALSE, FALSE, sizeof(Part));
    g_array_append_val(waiting, part);
    while (waiting->len > 0) {
        part = g_array_index(waiting, Part, waiting->len - 1);
        g_array_set_size(waiting, waiting->len - 1);
        Line line;
        bool divided = false;
        while (!divided && part.n_cuts > 0 && !ts_task_cancelled(task))
            divided = divides(&part, &part.cuts[--part.n_cuts], &facing, &line);
        if (divided)
            g_array_append_vals(waiting,
                                (Part[]){half_of(&part, &line, 1), half_of(&part, &line, -1)}, 2);
        else
            visit((const double(*)[3])part.corners, part.n_corners, data);
        g_free(part.corners);
        g_free(part.cuts);
    }
}

static int compare_numbers(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void cut_segment(const TsSolid *solid, size_t face, const TsContact *contacts, size_t count,
                        TsFragmentVisitor visit, void *data)
{
    const double *start = ts_solid_corner(solid, face, 0), *end = ts_solid_corner(solid, face, 1);
    double along[3], tolerance = ts_solid_facing(solid, face).tolerance;
    ts_subtract(end, start, along);
    double length = ts_length(along), reached = 0, ends[2][3];
    g_autofree double *stops = g_new(double, count + 1);
    for (size_t i = 0; i < count; i++) {
        double to[3];
        ts_subtract(contacts[i].cut.ends[0], start, to);
        stops[i] = ts_dot(to, along) / length;
    }
    qsort(stops, count, sizeof *stops, compare_numbers);
    memcpy(ends[0], start, sizeof ends[0]);
    for (size_t i = 0; i < count && stops[i] < length - tolerance; i++) {
        if (stops[i] <= reached + tolerance)
            continue;
        reached = stops[i];
        cross_at(start, end, reached, reached - length, ends[1]);
        visit((const double(*)[3])ends, 2, data);
        memcpy(ends[0], ends[1], sizeof ends[0]);
    }
    memcpy(ends[1], end, sizeof ends[1]);
    visit((const double(*)[3])ends, 2, data);
}

void ts_face_fragments(const TsSolid *solid, size_t face, const TsContact *contacts, size_t count,
                       TsFragmentVisitor visit, void *data, TsTask *task)
{
    if (solid->dim == 3)
        cut_triangle(solid, face, contacts, count, visit, data, task);
    else
        cut_segment(solid, face, contacts, count, visit, data);
}
