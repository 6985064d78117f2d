#include "core/geodesic/medium.h"

#include <math.h>

#include "core/base/limit.h"

void ts_medium_free(TsMedium *medium)
{
    if (!medium)
        return;
    g_free(medium->links);
    g_free(medium->slowness);
    g_free(medium);
}

static void link_neighbours(TsMedium *medium)
{
    size_t count = ts_grid_count(&medium->grid);
    uint8_t *links = medium->links;
    for (int axis = 0; axis < 3; axis++) {
        size_t stride = medium->strides[axis], span = stride * medium->grid.n[axis];
        for (size_t first = 0; span > stride && first < count; first += span) {
            for (size_t i = first; i < first + span - stride; i++)
                links[i] |= links[i] & links[i + stride] & TS_PASSABLE ? TS_LINK(axis, 1) : 0;
            for (size_t i = first + span - 1; i >= first + stride; i--)
                links[i] |= links[i] & links[i - stride] & TS_PASSABLE ? TS_LINK(axis, 0) : 0;
        }
    }
}

TsMedium *ts_medium_new(const TsGrid *grid, const double *inside, const double *speeds,
                        GError **error)
{
    size_t count = ts_grid_count(grid);
    g_autoptr(TsMedium) medium = g_new(TsMedium, 1);
    *medium = (TsMedium){
        *grid, {1, grid->n[0], (ptrdiff_t)grid->n[0] * grid->n[1]}, .slowest = 1, .fastest = 1};
    if (!(medium->links = ts_alloc(count, 1, error)))
        return NULL;
    double least = INFINITY, most = 0;
    for (size_t i = 0; i < count; i++) {
        bool passable = inside[i] != 0 && (!speeds || speeds[i] > 0);
        medium->links[i] = passable ? TS_PASSABLE : 0;
        medium->n_passable += passable;
        if (passable && speeds) {
            least = MIN(least, speeds[i]);
            most = MAX(most, speeds[i]);
        }
    }
    if (most > 0) {
        medium->slowest = 1 / least;
        medium->fastest = 1 / most;
    }
    if (speeds && most > least) {
        if (!(medium->slowness = ts_alloc(count, sizeof(double), error)))
            return NULL;
        for (size_t i = 0; i < count; i++)
            medium->slowness[i] = medium->links[i] ? 1 / speeds[i] : medium->slowest;
    }
    link_neighbours(medium);
    return g_steal_pointer(&medium);
}

void ts_medium_steps(const TsMedium *medium, size_t node, double at[3])
{
    int indices[3];
    ts_grid_node(&medium->grid, node, indices);
    for (int axis = 0; axis < 3; axis++)
        at[axis] = indices[axis];
}

double ts_medium_distance(const TsMedium *medium, const double from[3], const double to[3])
{
    double square = 0;
    for (int axis = 0; axis < 3; axis++) {
        double part = (to[axis] - from[axis]) * medium->grid.spacing[axis];
        square += part * part;
    }
    return sqrt(square);
}

bool ts_medium_cell(const TsMedium *medium, const double at[3], TsCell *cell)
{
    unsigned needed[8] = {TS_PASSABLE};
    cell->count = 1;
    cell->nodes[0] = 0;
    cell->weights[0] = 1;
    for (int axis = 0; axis < 3; axis++) {
        if (!(at[axis] > -TS_NODE_SLACK && at[axis] < medium->grid.n[axis] - 1 + TS_NODE_SLACK)) {
            cell->count = 0;
            return false;
        }
        int low = (int)(at[axis] + TS_NODE_SLACK), count = cell->count;
        double part = at[axis] - low;
        for (int c = 0; c < count; c++)
            cell->nodes[c] += low * medium->strides[axis];
        for (int c = 0; c < count && part >= TS_NODE_SLACK; c++, cell->count++) {
            cell->nodes[count + c] = cell->nodes[c] + medium->strides[axis];
            cell->weights[count + c] = cell->weights[c] * part;
            cell->weights[c] *= 1 - part;
            needed[count + c] = needed[c];
            needed[c] |= TS_LINK(axis, 1);
        }
    }
    for (int c = 0; c < cell->count; c++)
        if ((medium->links[cell->nodes[c]] & needed[c]) != needed[c])
            return false;
    return true;
}

double ts_medium_cross(const TsMedium *medium, const double from[3], const double to[3])
{
    /* The line is cut where it meets the grid's planes, and each piece lies in one cell. */
    double next[3], period[3], mean = 0;
    for (int axis = 0; axis < 3; axis++) {
        double run = to[axis] - from[axis];
        double plane = run > 0 ? floor(from[axis]) + 1 : ceil(from[axis]) - 1;
        period[axis] = run == 0 ? INFINITY : 1 / fabs(run);
        next[axis] = run == 0 ? INFINITY : (plane - from[axis]) / run;
    }
    double done = 0;
    while (done < 1) {
        double end = MIN(MIN(next[0], next[1]), MIN(next[2], 1)), middle[3];
        for (int axis = 0; axis < 3; axis++) {
            middle[axis] = from[axis] + (to[axis] - from[axis]) * (done + end) / 2;
            next[axis] += next[axis] <= end ? period[axis] : 0;
        }
        TsCell cell;
        if (!ts_medium_cell(medium, middle, &cell))
            return INFINITY;
        for (int c = 0; medium->slowness && c < cell.count; c++)
            mean += (end - done) * cell.weights[c] * medium->slowness[cell.nodes[c]];
        done = end;
    }
    return (medium->slowness ? mean : medium->slowest) * ts_medium_distance(medium, from, to);
}
