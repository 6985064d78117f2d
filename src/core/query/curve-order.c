#include "core/query/curve-order.h"

#include <math.h>

#include "core/base/limit.h"

/* Morton's curve, through about as many cells as there are points. One counting sort does. */
#define MOST_BITS 18

uint32_t *ts_curve_order(int dim, const double *points, size_t count, GError **error)
{
    int axes = MIN(dim, 3), bits = (int)MIN(g_bit_storage(count) - 1, MOST_BITS) / axes;
    size_t n_cells = (size_t)1 << bits * axes, side = (size_t)1 << bits;
    g_autofree uint32_t *cells = ts_alloc0(count + n_cells + 1 + side, sizeof *cells, error);
    uint32_t *order = cells ? ts_alloc(count, sizeof *order, error) : NULL;
    if (!order)
        return NULL;
    uint32_t *starts = cells + count, *spread = starts + n_cells + 1;
    for (size_t place = 1; place < side; place++)
        spread[place] = spread[place / 2] << axes | (place & 1);

    for (int axis = 0; axis < axes; axis++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t i = 0; i < count; i++) {
            low = MIN(low, points[i * dim + axis]);
            high = MAX(high, points[i * dim + axis]);
        }
        double scale = high - low > 1e-290 ? (side - 0.01) / (high - low) : 0;
        for (size_t i = 0; i < count; i++)
            cells[i] |= spread[(size_t)((points[i * dim + axis] - low) * scale)] << axis;
    }
    for (size_t i = 0; i < count; i++)
        starts[cells[i] + 1]++;
    for (size_t cell = 0; cell < n_cells; cell++)
        starts[cell + 1] += starts[cell];
    for (size_t i = 0; i < count; i++)
        order[starts[cells[i]]++] = (uint32_t)i;
    return order;
}
