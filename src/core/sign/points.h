/* Which side of a shape any points are on, near or far. The shape keeps its search structures. */
#pragma once

#include "core/geometry/solid.h"

/* `xyz` holds three finite coordinates for each point, with 0 past the shape's dimensions. The
 * shape must have an inside, and may come from ts_shape_outlined(). Both agree with the fields of
 * the same name, except that this winding number is not blurred. */
bool ts_inside_points(const TsShape *shape, const double *xyz, size_t count, double *out,
                      TsTask *task, GError **error);
bool ts_winding_points(const TsShape *shape, const double *xyz, size_t count, double *out,
                       TsTask *task, GError **error);

/* The same for one point at a time, from any thread. */
typedef struct {
    const TsShape *shape; /* as given */
    bool even_odd, open_border;
    bool trimmed;         /* its outline leaves out the seams between parts */
    const TsSolid *solid; /* NULL in 1D and for a cloud */
    const TsTree *cloud;
} TsSides;

bool ts_sides_prepare(TsSides *sides, const TsShape *shape, TsTask *task, GError **error);
bool ts_sides_inside(const TsSides *sides, const double point[3]);
double ts_sides_winding(const TsSides *sides, const double point[3]);

/* Beyond an image's outermost pixel centres, moves a place onto them and returns true. */
bool ts_image_clamp(const TsShape *shape, double place[3]);

/* An image's levels, interpolated at a place between its outermost pixel centres. */
double ts_image_level(const TsShape *shape, const double place[3]);
