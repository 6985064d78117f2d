#include "core/geometry/element.h"

#include <string.h>

static guint segment_count(const TsLine *line)
{
    return line->closed || line->count == 1 ? line->count : line->count - 1;
}

size_t ts_element_count(const TsShape *shape)
{
    ts_shape_trace(shape, NULL, NULL);
    size_t count = shape->n_points + (shape->mesh ? shape->mesh->n_triangles : 0);
    for (guint i = 0; shape->lines && i < shape->lines->lines->len; i++)
        count += segment_count(ts_lines_get(shape->lines, i));
    return count;
}

void ts_elements_visit(const TsShape *shape, const double origin[3], TsElementVisitor visit,
                       void *data, TsTask *task)
{
    if (!ts_shape_trace(shape, task, NULL))
        return;
    for (size_t i = 0; i < shape->n_points && !ts_task_cancelled(task); i++) {
        TsElement point = {.size = 1};
        ts_subtract(shape->points + 3 * i, origin, point.corners[0]);
        for (int axis = 0; shape->normals && axis < 3; axis++)
            point.normal[axis] = shape->normals[3 * i + axis] * shape->areas[i];
        visit(&point, data);
    }
    for (guint l = 0; shape->lines && l < shape->lines->lines->len; l++) {
        const TsLine *line = ts_lines_get(shape->lines, l);
        const TsPoint *points = ts_lines_points(shape->lines, line);
        for (guint i = 0; i < segment_count(line) && !ts_task_cancelled(task); i++) {
            TsPoint a = points[i], b = points[i + 1 < line->count ? i + 1 : 0];
            visit(&(TsElement){2,
                               {{a.x - origin[0], a.y - origin[1]},
                                {b.x - origin[0], b.y - origin[1]}},
                               {b.y - a.y, a.x - b.x}},
                  data);
        }
    }
    const TsMesh *mesh = shape->mesh;
    for (size_t i = 0; mesh && i < mesh->n_triangles && !ts_task_cancelled(task); i++) {
        TsElement face = {.size = 3};
        for (int c = 0; c < 3; c++)
            ts_subtract(mesh->vertices + 3 * (size_t)mesh->triangles[3 * i + c], origin,
                        face.corners[c]);
        ts_area_normal(face.corners[0], face.corners[1], face.corners[2], face.normal);
        visit(&face, data);
    }
}

static void blend(const double a[3], const double b[3], double part, double out[3])
{
    for (int axis = 0; axis < 3; axis++)
        out[axis] = a[axis] + part * (b[axis] - a[axis]);
}

/* The side from corner i to corner i + 1 that is longest. */
static int longest_side(const TsElement *element, double *length2)
{
    int longest = 0;
    *length2 = 0;
    for (int i = 0; i < element->size; i++) {
        double side2 = ts_distance2(element->corners[i], element->corners[(i + 1) % element->size]);
        if (side2 > *length2 * (1 + 1e-9)) {
            *length2 = side2;
            longest = i;
        }
    }
    return longest;
}

bool ts_element_clip(const TsElement *element, const TsSphere *ball, TsSphere *shared)
{
    *shared = *ball;
    if (isinf(ball->radius))
        return true;
    /* An element is convex, so the rest of it lies at a right angle or more from its nearest place.
     */
    double left =
        ball->radius * ball->radius - ts_element_nearest(element, ball->centre, shared->centre);
    shared->radius = sqrt(MAX(left, 0));
    return left >= 0;
}

/* Of `count` equal steps from `a` to `b`, the first that a ball may reach, and the one after the
 * last. */
static void find_steps(const double a[3], const double b[3], size_t count, const TsSphere *ball,
                       size_t steps[2])
{
    steps[0] = 0;
    steps[1] = count;
    double along[3], to[3], length2 = ts_distance2(a, b);
    if (isinf(ball->radius) || length2 == 0)
        return;
    ts_subtract(b, a, along);
    ts_subtract(ball->centre, a, to);
    double middle = ts_dot(along, to) / length2, half = ball->radius / sqrt(length2);
    steps[0] = (size_t)CLAMP(floor((middle - half) * count) - 1, 0, count);
    steps[1] = (size_t)CLAMP(ceil((middle + half) * count) + 1, 0, count);
}

typedef struct {
    double size, unit[3]; /* the longest piece, and the unit normal */
    TsSphere ball;
    TsElementVisitor visit;
    void *data;
    TsTask *task;
} Splitting;

/* Cuts a triangle into strips across its longest side, so that a sliver costs only its length.
 * `foot` is below `apex` on that side, and `tip` is one end of it. */
static void split_right_triangle(const double tip[3], const double foot[3], const double apex[3],
                                 const Splitting *job)
{
    double base = sqrt(ts_distance2(tip, foot)), height = sqrt(ts_distance2(foot, apex));
    double step = job->size / G_SQRT2;
    size_t strips = (size_t)ceil(sqrt(ts_distance2(tip, apex)) / step - 1e-9), near[2];
    find_steps(tip, foot, strips, &job->ball, near);
    for (size_t s = near[0]; base > 0 && s < near[1] && !ts_task_cancelled(job->task); s++) {
        double low[2][3], high[2][3], rise[2];
        for (int e = 0; e < 2; e++) {
            double part = (double)(s + e) / strips;
            blend(tip, foot, part, low[e]);
            blend(tip, apex, part, high[e]);
            rise[e] = part * height;
        }
        size_t rows = (size_t)fmax(ceil(rise[1] / step - 1e-9), 1), near_rows[2];
        find_steps(low[1], high[1], rows, &job->ball, near_rows);
        for (size_t piece = 2 * near_rows[0]; piece < 2 * near_rows[1]; piece++) {
            size_t row = piece / 2;
            int e = piece & 1;
            TsElement part = {.size = 3};
            blend(low[e], high[e], (double)row / rows, part.corners[0]);
            blend(low[e], high[e], (row + 1.0) / rows, part.corners[1]);
            blend(low[!e], high[!e], (double)(row + !e) / rows, part.corners[2]);
            for (int axis = 0; axis < 3; axis++)
                part.normal[axis] = job->unit[axis] * rise[e] / rows * base / strips / 2;
            job->visit(&part, job->data);
        }
    }
}

void ts_element_split(const TsElement *element, double size, TsElementVisitor visit, void *data,
                      TsTask *task)
{
    ts_element_split_near(element, size, &TS_EVERYWHERE, visit, data, task);
}

void ts_element_split_near(const TsElement *element, double size, const TsSphere *ball,
                           TsElementVisitor visit, void *data, TsTask *task)
{
    Splitting job = {size, .visit = visit, .data = data, .task = task};
    if (!ts_element_clip(element, ball, &job.ball))
        return;
    double length2;
    int side = longest_side(element, &length2);
    if (length2 <= size * size) {
        visit(element, data);
        return;
    }
    const double *a = element->corners[side], *b = element->corners[(side + 1) % element->size];
    if (element->size == 2) {
        size_t pieces = (size_t)ceil(sqrt(length2) / size - 1e-9), near[2];
        find_steps(a, b, pieces, &job.ball, near);
        for (size_t i = near[0]; i < near[1] && !ts_task_cancelled(task); i++) {
            TsElement piece = {
                .size = 2, .normal = {element->normal[0] / pieces, element->normal[1] / pieces}};
            blend(a, b, (double)i / pieces, piece.corners[0]);
            blend(a, b, (i + 1.0) / pieces, piece.corners[1]);
            visit(&piece, data);
        }
        return;
    }
    const double *apex = element->corners[(side + 2) % 3];
    double along[3], up[3], foot[3], area = ts_length(element->normal);
    ts_subtract(b, a, along);
    ts_subtract(apex, a, up);
    blend(a, b, ts_dot(along, up) / length2, foot);
    for (int axis = 0; axis < 3; axis++)
        job.unit[axis] = area > 0 ? element->normal[axis] / area : 0;
    split_right_triangle(a, foot, apex, &job);
    split_right_triangle(b, foot, apex, &job);
}

typedef struct {
    double size, count;
    const TsSphere *ball;
} PieceCount;

static void count_pieces(const TsElement *element, void *data)
{
    PieceCount *pieces = data;
    TsSphere shared;
    if (!ts_element_clip(element, pieces->ball, &shared))
        return;
    double length2, size = pieces->size;
    longest_side(element, &length2);
    pieces->count += 1 + MIN(sqrt(length2), 2 * shared.radius) / size;
    if (element->size == 3)
        pieces->count += 4 * MIN(ts_length(element->normal), G_PI * shared.radius * shared.radius) /
                         (size * size);
}

double ts_element_piece_count(const TsShape *shape, const double origin[3], double size,
                              const TsSphere *ball)
{
    PieceCount pieces = {size, 0, ball};
    ts_elements_visit(shape, origin, count_pieces, &pieces, NULL);
    return pieces.count;
}

void ts_element_centre(const TsElement *element, double centre[3])
{
    for (int axis = 0; axis < 3; axis++) {
        double sum = 0;
        for (int c = 0; c < element->size; c++)
            sum += element->corners[c][axis];
        centre[axis] = sum / element->size;
    }
}

static double nearest_on_segment(const double a[3], const double b[3], const double point[3],
                                 double nearest[3])
{
    double along[3], to[3];
    ts_subtract(b, a, along);
    ts_subtract(point, a, to);
    double part = ts_dot(along, to), length2 = ts_dot(along, along);
    blend(a, b, part <= 0 ? 0 : part >= length2 ? 1 : part / length2, nearest);
    return ts_distance2(nearest, point);
}

double ts_element_nearest(const TsElement *element, const double point[3], double nearest[3])
{
    if (element->size < 3)
        return nearest_on_segment(element->corners[0], element->corners[element->size - 1], point,
                                  nearest);
    /* The nearest place is on a side that the point lies beyond, or else below the point. */
    double best = INFINITY, to[3], area2 = ts_dot(element->normal, element->normal);
    for (int side = 0; side < 3; side++) {
        const double *a = element->corners[side], *b = element->corners[side == 2 ? 0 : side + 1];
        double along[3], turn[3], candidate[3];
        ts_subtract(b, a, along);
        ts_subtract(point, a, to);
        ts_cross(along, to, turn);
        if (ts_dot(turn, element->normal) > 0)
            continue;
        double distance2 = nearest_on_segment(a, b, point, candidate);
        if (distance2 < best) {
            best = distance2;
            memcpy(nearest, candidate, sizeof candidate);
        }
    }
    if (best < INFINITY)
        return best;
    double height = ts_dot(to, element->normal) / area2;
    for (int axis = 0; axis < 3; axis++)
        nearest[axis] = point[axis] - height * element->normal[axis];
    return height * height * area2;
}

double ts_element_winding(const TsElement *element, const double point[3])
{
    const double(*corners)[3] = element->corners;
    if (element->size == 3)
        return ts_solid_angle(corners[0], corners[1], corners[2], point) / (4 * G_PI);
    double a[3], b[3];
    ts_subtract(corners[0], point, a);
    if (element->size == 2) {
        ts_subtract(corners[1], point, b);
        return atan2(a[0] * b[1] - a[1] * b[0], ts_dot(a, b)) / (2 * G_PI);
    }
    /* A point stands for a disc of its area: exact on the disc's axis, a dipole far from it. */
    double area = ts_length(element->normal), distance = ts_length(a);
    if (area == 0 || distance == 0)
        return 0;
    return ts_dot(a, element->normal) / (area * distance) *
           (1 - distance / sqrt(distance * distance + area / G_PI)) / 2;
}
