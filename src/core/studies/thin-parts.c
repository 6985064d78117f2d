#include "core/studies/thin-parts.h"

#include <stdlib.h>

#include "core/sign/points.h"

/* About this many places are spread over the faces, and as many of the pieces get one more. */
#define PLACES 1500
/* In cells: a place is lost if no node this near is inside. */
#define REACH 1.5
/* Of the grid's longest side: less outline than this, or a smaller square of it, may be lost. */
#define TIP_2D 0.1
#define TIP_3D 0.05
#define LEAST_TIP 8 /* cells, or square cells */
/* Up to this many times as much may be lost in gaps that are short: within twice the reach. */
#define GAPS 6

typedef struct {
    uint32_t face;
    double weight;    /* the outline that it stands for, in cells or square cells */
    double at[3];     /* relative to the solid */
    double thickness; /* 0 unless it is lost */
} Place;

typedef struct {
    TsSides sides;
    const TsSolid *solid;
    TsGrid grid; /* relative to the solid */
    TsBounds view;
    double cell; /* the widest */
    GArray *places;
} Search;

static bool is_inside(const Search *search, const double at[3])
{
    return ts_depth_is_inside(ts_solid_depth(search->solid, at), search->sides.even_odd);
}

static void step_from(const double at[3], const double way[3], double length, double out[3])
{
    for (int axis = 0; axis < 3; axis++)
        out[axis] = at[axis] + length * way[axis];
}

static bool is_inside_along(const Search *search, const double at[3], const double way[3],
                            double length)
{
    double point[3];
    step_from(at, way, length, point);
    return is_inside(search, point);
}

static bool has_node_inside(const Search *search, const double at[3], double reach)
{
    const TsGrid *grid = &search->grid;
    int across = 2 * (int)ceil(reach), count = across * across * (grid->dim == 3 ? across : 1);
    for (int around = 0; around < count; around++) {
        double node[3] = {0}, steps2 = 0;
        for (int axis = 0, rest = around; axis < ts_axes(grid->dim); axis++, rest /= across) {
            int turn = rest % across,
                offset = turn % 2 ? (turn + 1) / 2 : -turn / 2; /* 0, 1, −1… */
            double steps = (at[axis] - grid->origin[axis]) / grid->spacing[axis];
            double index = floor(steps) + offset;
            node[axis] = ts_grid_coordinate(grid, axis, index);
            steps2 += (index - steps) * (index - steps);
        }
        if (steps2 <= reach * reach && is_inside(search, node))
            return true;
    }
    return false;
}

/* How far the inside goes on behind a place, or 0 unless that is less than a cell. */
static double measure_thickness(const Search *search, const Place *place)
{
    TsElement face = ts_solid_element(search->solid, place->face);
    double way[3], near = search->solid->tolerance, far = search->cell;
    step_from((double[3]){0}, face.normal, -1 / ts_length(face.normal), way);
    if (is_inside_along(search, place->at, way, far) ||
        is_inside_along(search, place->at, way, -far))
        return 0;
    if (!is_inside_along(search, place->at, way, near))
        step_from((double[3]){0}, way, -1, way);
    if (!is_inside_along(search, place->at, way, near) || has_node_inside(search, place->at, REACH))
        return 0;
    for (int round = 0; round < 10; round++) {
        double middle = sqrt(near * far);
        *(is_inside_along(search, place->at, way, middle) ? &near : &far) = middle;
    }
    /* Behind an open curve or sheet the winding number fades through ½, with no wall to end it. */
    double middle[3];
    step_from(place->at, way, near / 2, middle);
    return fabs(ts_solid_winding(search->solid, middle)) > 0.9 ? near : 0;
}

static void try_places(size_t start, size_t end, void *data)
{
    const Search *search = data;
    for (size_t i = start; i < end; i++) {
        Place *place = &g_array_index(search->places, Place, i);
        place->thickness = measure_thickness(search, place);
    }
}

/* A wire has next to no area, so a long face also counts by its length. */
static double weigh_face(const Search *search, size_t index)
{
    TsElement face = ts_solid_element(search->solid, index);
    TsBounds bounds = ts_bounds_empty();
    for (int c = 0; c < face.size; c++)
        ts_bounds_add(&bounds, face.corners[c]);
    for (int axis = 0; axis < 3; axis++)
        if (bounds.low[axis] > search->view.high[axis] ||
            bounds.high[axis] < search->view.low[axis])
            return 0;
    double size = ts_length(face.normal) / search->cell;
    if (face.size == 2 || size == 0)
        return size;
    double length = sqrt(ts_distance2(bounds.low, bounds.high)) / search->cell;
    return MAX(size / search->cell, MIN(length, length * length) / 4);
}

static void add_place(Search *search, size_t face, double weight, size_t serial)
{
    /* Successive places fill a square evenly (Roberts's sequence), which is folded in two. */
    double u = fmod(0.31 + 0.7548776662 * (double)serial, 1);
    double v = search->solid->dim == 3 ? fmod(0.27 + 0.5698402910 * (double)serial, 1) : 0;
    bool fold = u + v > 1;
    TsElement element = ts_solid_element(search->solid, face);
    Place place = {(uint32_t)face, .weight = weight};
    for (int axis = 0; axis < 3; axis++) {
        double first = element.corners[0][axis];
        place.at[axis] = first + (fold ? 1 - u : u) * (element.corners[1][axis] - first) +
                         (fold ? 1 - v : v) * (element.corners[2][axis] - first);
    }
    if (ts_bounds_hold(&search->view, place.at))
        g_array_append_val(search->places, place);
}

/* A piece that fits within reach of a place is lost whole if that place is, which always counts. */
static bool is_speck(const Search *search, uint32_t piece)
{
    const TsBounds *bounds = &search->solid->piece_bounds[piece];
    return sqrt(ts_distance2(bounds->low, bounds->high)) < 2 * REACH * search->cell;
}

static void choose_places(Search *search)
{
    const TsSolid *solid = search->solid;
    g_autofree float *weights = g_new0(float, solid->n_faces + 1);
    g_autofree bool *tried = g_new0(bool, solid->n_pieces + 1);
    double total = 0;
    for (size_t face = 0; face < solid->n_faces; face++)
        total += weights[face] = (float)MIN(weigh_face(search, face), 1e30);
    double share = MAX(total / PLACES, 1), owed = 0;
    size_t serial = 0, specks = 0;
    for (size_t face = 0; face < solid->n_faces; face++) {
        double count = floor((owed += weights[face]) / share);
        owed -= count * share;
        for (int i = 0; i < count; i++)
            add_place(search, face, share, serial++);
        uint32_t piece = ts_solid_piece(solid, face);
        if (weights[face] == 0 || tried[piece])
            continue;
        tried[piece] = true;
        if (is_speck(search, piece) && specks++ < PLACES)
            add_place(search, face, INFINITY, serial++);
    }
}

static int compare_places(const void *a, const void *b)
{
    double p = ((const Place *)a)->thickness, q = ((const Place *)b)->thickness;
    return (p < q) - (p > q);
}

static bool is_more_than_tips(const Search *search, const Place *lost, size_t count, double tip)
{
    double weight = 0, deep = 0;
    for (size_t i = 0; i < count; i++)
        weight += lost[i].weight;
    /* One place alone may have struck a tip by chance. */
    if (isinf(weight) || (count > 1 && weight > GAPS * tip))
        return true;
    if (count < 2 || weight <= tip)
        return false;
    for (size_t i = 0; i < count; i++)
        deep += has_node_inside(search, lost[i].at, 2 * REACH) ? 0 : lost[i].weight;
    return deep > tip / 2;
}

bool ts_find_thin_part(const TsShape *shape, const TsGrid *grid, TsThinPart *part, TsTask *task,
                       GError **error)
{
    g_autoptr(GArray) places = g_array_new(FALSE, FALSE, sizeof(Place));
    Search search = {.grid = *grid, .places = places};
    if (!ts_sides_prepare(&search.sides, shape, task, error))
        return false;
    search.solid = search.sides.solid;
    ts_subtract(grid->origin, search.solid->origin, search.grid.origin);
    double side = 0;
    for (int axis = 0; axis < ts_axes(grid->dim); axis++) {
        search.view.low[axis] = ts_grid_coordinate(&search.grid, axis, -0.5);
        search.view.high[axis] = ts_grid_coordinate(&search.grid, axis, grid->n[axis] - 0.5);
        search.cell = MAX(search.cell, grid->spacing[axis]);
        side = MAX(side, grid->n[axis]);
    }
    if (search.cell > search.solid->tolerance)
        choose_places(&search);
    ts_parallel_ranges(task, places->len, 64, try_places, &search);
    g_array_sort(places, compare_places);

    const Place *lost = (const Place *)places->data;
    double tip = grid->dim == 2 ? TIP_2D * side : TIP_3D * side * TIP_3D * side;
    size_t count = 0;
    while (count < places->len && lost[count].thickness > 0)
        count++;
    *part = (TsThinPart){.found = is_more_than_tips(&search, lost, count, MAX(tip, LEAST_TIP))};
    if (part->found) {
        const Place *thin = &lost[count * 3 / 4];
        part->thickness = thin->thickness;
        step_from(search.solid->origin, thin->at, 1, part->place);
    }
    return ts_task_check(task, error);
}
