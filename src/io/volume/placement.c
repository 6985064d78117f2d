#include "io/volume/placement.h"

#include "core/base/vector.h"

bool ts_placement_has_scale(const TsFrame *frame, double length)
{
    const double(*world)[4] = frame->world;
    double own =
        frame->has_world ? ts_length((double[]){world[0][0], world[1][0], world[2][0]}) : 1;
    return fabs(own / length - 1) < 1e-9;
}

/* Gives an axis that the input lacks a step of 1, at right angles to the other two. */
static void complete_axis(double steps[3][3], int axis)
{
    double *step = steps[axis];
    ts_cross(axis == 1 ? (double[]){0, 0, 1} : steps[0], steps[axis == 1 ? 0 : 1], step);
    double length = step[2] < 0 ? -ts_length(step) : ts_length(step);
    for (int row = 0; row < 3; row++)
        step[row] = length != 0 ? step[row] / length + 0 : row == axis;
}

TsPlacement ts_placement_of(const TsGrid *grid, const TsFrame *frame)
{
    static const double lps[3][4] = {{-1, 0, 0, 0}, {0, -1, 0, 0}, {0, 0, 1, 0}};
    const double(*world)[4] = frame->has_world ? frame->world : lps;
    TsPlacement placement = {grid->dim,
                             .units = ts_placement_has_scale(frame, 1) ? frame->units : "mm"};
    for (int row = 0; row < 3; row++) {
        placement.origin[row] = ts_dot(world[row], grid->origin) + world[row][3];
        for (int axis = 0; axis < 3; axis++)
            placement.steps[axis][row] = world[row][axis] * grid->spacing[axis];
    }
    if (frame->has_world && ts_length(placement.steps[2]) > 0)
        placement.dim = 3;
    for (int axis = 1; axis < 3; axis++)
        if (ts_length(placement.steps[axis]) == 0)
            complete_axis(placement.steps, axis);
    return placement;
}
